"""Writes the types, bounds and generics of rustdoc's JSON as Rust that an outside crate can compile."""

from dataclasses import dataclass, field, replace
from typing import Any, Callable

Json = Any


def tagged(value: Json) -> tuple[str, Json]:
    """The variant of one of rustdoc's enums, and its content."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""


@dataclass
class Generics:
    """What a generic item declares."""

    lifetimes: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    predicates: list[str] = field(default_factory=list)

    def __add__(self, more: "Generics") -> "Generics":
        return Generics(self.lifetimes + more.lifetimes, self.others + more.others, self.predicates + more.predicates)

    def declared(self) -> str:
        return angled(self.lifetimes + self.others)

    def names(self) -> list[str]:
        return [parameter.removeprefix("const ").split(":")[0] for parameter in self.lifetimes + self.others]

    def where(self) -> str:
        return f" where {', '.join(self.predicates)}" if self.predicates else ""


@dataclass(frozen=True)
class Syntax:
    """A printer for the items of one crate."""

    # The public path of an item, from its id.
    path_of: Callable[[int], str]
    # What `Self` stands for, and the trait whose associated types `Self::Name` means.
    self_type: str = "Self"
    self_trait: str = ""
    # What to write for an elided lifetime.
    elided: Callable[[], str] = lambda: "'_"

    def lifetime(self, name: str | None) -> str:
        return self.elided() if name in (None, "'_") else name

    def type(self, value: Json) -> str:
        kind, inner = tagged(value)
        match kind:
            case "resolved_path":
                return self.path(inner)
            case "generic":
                return self.self_type if inner == "Self" else inner
            case "primitive":
                return "!" if inner == "never" else inner
            case "tuple":
                return f"({', '.join(map(self.type, inner))}{',' * (len(inner) == 1)})"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "borrowed_ref":
                lifetime = f"{self.lifetime(inner['lifetime'])} ".removeprefix("'_ ")
                return f"&{lifetime}{'mut ' * inner['is_mutable']}{self.pointee(inner['type'])}"
            case "raw_pointer":
                return f"*{'mut' if inner['is_mutable'] else 'const'} {self.pointee(inner['type'])}"
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "dyn_trait":
                traits = [self.binder(each["generic_params"]) + self.path(each["trait"]) for each in inner["traits"]]
                lifetimes = [self.lifetime(inner["lifetime"])] if inner["lifetime"] else []
                return "dyn " + " + ".join(traits + lifetimes)
            case "function_pointer":
                inputs = [each for _, each in inner["sig"]["inputs"]]
                return f"{self.binder(inner['generic_params'])}fn{self.call(inputs, inner['sig']['output'])}"
            case "qualified_path":
                trait = self.path(inner["trait"]) if inner["trait"] else self.self_trait
                return f"<{self.type(inner['self_type'])} as {trait}>::{inner['name']}{self.arguments(inner['args'])}"
        raise NotImplementedError(f"a type of the kind {kind}")

    def pointee(self, value: Json) -> str:
        text = self.type(value)
        return f"({text})" if text.startswith(("dyn ", "impl ")) else text

    def call(self, inputs: list[Json], output: Json) -> str:
        """The `(A) -> B` of a closure or function pointer, which elides lifetimes of its own."""
        inner = replace(self, elided=lambda: "'_")
        return f"({', '.join(map(inner.type, inputs))})" + (f" -> {inner.type(output)}" if output else "")

    def path(self, path: Json) -> str:
        return self.path_of(path["id"]) + self.arguments(path["args"])

    def arguments(self, arguments: Json) -> str:
        if not arguments:
            return ""
        kind, inner = tagged(arguments)
        if kind == "parenthesized":
            return self.call(inner["inputs"], inner["output"])
        return angled([*map(self.argument, inner["args"]), *map(self.constraint, inner["constraints"])])

    def argument(self, argument: Json) -> str:
        kind, inner = tagged(argument)
        if kind == "lifetime":
            return self.lifetime(inner)
        return self.type(inner) if kind == "type" else inner["expr"]

    def constraint(self, constraint: Json) -> str:
        kind, inner = tagged(constraint["binding"])
        if kind == "equality":
            return f"{constraint['name']} = {self.type(inner['type'])}"
        return f"{constraint['name']}: {self.bounds(inner)}"

    def binder(self, parameters: list[Json]) -> str:
        return f"for{angled([each['name'] for each in parameters])} " if parameters else ""

    def bounds(self, bounds: list[Json]) -> str:
        return " + ".join(map(self.bound, bounds))

    def bound(self, bound: Json) -> str:
        kind, inner = tagged(bound)
        if kind == "outlives":
            return self.lifetime(inner)
        if kind == "use":
            captured = [tagged(each) for each in inner]
            names = [self.lifetime(name) if what == "lifetime" else self.type({"generic": name})
                     for what, name in captured]
            return f"use<{', '.join(names)}>"
        maybe = "?" * (inner["modifier"] == "maybe")
        return self.binder(inner["generic_params"]) + maybe + self.path(inner["trait"])

    def generics(self, generics: Json) -> Generics:
        found = Generics()
        for parameter in generics["params"]:
            name = parameter["name"]
            kind, inner = tagged(parameter["kind"])
            if kind == "lifetime":
                found.lifetimes.append(name)
                found.predicates += [f"{name}: {other}" for other in inner["outlives"]]
            elif kind == "const":
                found.others.append(f"const {name}: {self.type(inner['type'])}")
            elif not inner["is_synthetic"]:
                found.others.append(f"{name}: {self.bounds(inner['bounds'])}".removesuffix(": "))
        for predicate in generics["where_predicates"]:
            kind, inner = tagged(predicate)
            if kind == "lifetime_predicate":
                found.predicates.append(f"{inner['lifetime']}: {' + '.join(inner['outlives'])}")
            else:
                subject = self.binder(inner["generic_params"]) + self.type(inner["type"])
                found.predicates.append(f"{subject}: {self.bounds(inner['bounds'])}")
        return found
