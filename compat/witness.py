"""Turns a crate's public items into pins: lines of Rust that compile only while each item is compatible.

A pin uses its item as a program would, and never says where the item is defined or what else its owner has.
So growth passes, and so does a move behind a re-export.
"""

import re
from dataclasses import replace
from typing import Callable, Iterator

from rust_syntax import Generics, Json, Syntax, angled, tagged

# Stable Rust cannot name these, or use them as a bound.
UNNAMEABLE_TRAITS = {"Freeze", "UnsafeUnpin", "StructuralPartialEq", "TrivialClone", "Drop"}
PHANTOM = "std::marker::PhantomData"
# How a program's own type meets the supertraits that the libraries ask for.
SUPERTRAIT_BODIES = {
    "std::marker::Sized": None,
    "std::marker::Copy": "",
    "std::clone::Clone": "fn clone(&self) -> Self { loop {} }",
    "std::default::Default": "fn default() -> Self { loop {} }",
    "std::fmt::Display": "fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { loop {} }",
    "std::iter::Sum": "fn sum<I: Iterator<Item = Self>>(_: I) -> Self { loop {} }",
}


def scoped(items: str) -> str:
    return f"const _: () = {{ {items} }};"


def function(generics: Generics, inputs: str, output: str, body: str, qualifiers: str = "") -> str:
    arrow = f" -> {output}" if output else ""
    return scoped(f"{qualifiers}fn pin{generics.declared()}({inputs}){arrow}{generics.where()} {{ {body} }}")


def is_exhaustive(item: Json) -> bool:
    return "non_exhaustive" not in item["attrs"]


class Witness:
    """The pins of one crate."""

    def __init__(self, crate: Json, path_of: Callable[[int], str]) -> None:
        self.index = crate["index"]
        self.syntax = Syntax(path_of)

    def item(self, id: int) -> Json:
        return self.index[str(id)]

    def pins(self, path: str, item: Json) -> Iterator[str]:
        kind, inner = tagged(item["inner"])
        match kind:
            case "module":
                pass
            case "function":
                yield self.call(self.syntax, Generics(), path, inner)
            case "constant":
                yield f"const _: {self.syntax.type(inner['type'])} = {path};"
            case "macro":
                # Its syntax has no description but its example.
                example = re.search(r"```\n(.*?)```", item["docs"], re.DOTALL)[1]
                lines = [line.strip() for line in example.splitlines() if line and not line.strip().startswith("//")]
                yield function(Generics(), "", "", " ".join(lines))
            case "type_alias":
                generics = self.syntax.generics(inner["generics"])
                yield self.same_type(generics, path + angled(generics.names()), self.syntax.type(inner["type"]))
            case "struct" | "enum":
                generics = self.syntax.generics(inner["generics"])
                whole = path + angled(generics.names())
                syntax = replace(self.syntax, self_type=whole)
                yield from self.defaults(path, inner["generics"])
                shape = self.struct if kind == "struct" else self.enum
                yield from shape(syntax, generics, path, item)
                yield from self.impls(inner["impls"], generics)
            case "trait":
                yield from self.trait(path, inner)
            case _:
                raise NotImplementedError(f"{path} is of the kind {kind}")

    def same_item(self, path: str, first_path: str, item: Json) -> Iterator[str]:
        """A second path still leads to the item that the first one does."""
        kind, inner = tagged(item["inner"])
        if kind not in ("struct", "enum"):
            yield from self.pins(path, item)
            return
        generics = self.syntax.generics(inner["generics"])
        arguments = angled(generics.names())
        yield self.same_type(generics, path + arguments, first_path + arguments)

    def same_type(self, generics: Generics, one: str, other: str) -> str:
        return function(generics, f"this: *mut {one}", f"*mut {other}", "this")

    def defaults(self, path: str, declared: Json) -> Iterator[str]:
        """Parameters that have a default can still be left out."""
        given = [each for each in declared["params"] if not tagged(each["kind"])[1].get("default")]
        left_out = [each["kind"]["type"]["default"] for each in declared["params"][len(given):]]
        if left_out:
            generics = self.syntax.generics({"params": given, "where_predicates": []})
            spelled_out = generics.names() + [self.syntax.type(each) for each in left_out]
            yield self.same_type(generics, path + angled(generics.names()), path + angled(spelled_out))

    def call(self, syntax: Syntax, outer: Generics, callee: str, declared: Json) -> str:
        """A function with the released signature, which only calls today's."""
        own = syntax.generics(declared["generics"])
        signature = declared["sig"]
        # The pin has no `self`, so it must name the lifetimes that elision ties together.
        fresh = Generics()

        def name_lifetime() -> str:
            fresh.lifetimes.append(f"'e{len(fresh.lifetimes)}")
            return fresh.lifetimes[-1]

        types = [replace(syntax, elided=name_lifetime).type(each) for _, each in signature["inputs"]]
        names = ["this" if name == "self" else f"a{at}" for at, (name, _) in enumerate(signature["inputs"])]
        # An elided result borrows from `&self`, or else from the only lifetime of the inputs.
        lenders = [each for name, each in zip(names, types) if name != "this" or each.startswith("&")]
        lender = re.search(r"'\w+", " ".join(lenders))
        output = signature["output"] and replace(syntax, elided=lambda: lender[0]).type(signature["output"])

        explicit = own.names()[len(own.lifetimes):]
        body = f"{callee}{'::' * bool(explicit)}{angled(explicit)}({', '.join(names)})"
        if declared["header"]["is_unsafe"]:
            body = f"unsafe {{ {body} }}"
        inputs = ", ".join(f"{name}: {each}" for name, each in zip(names, types))
        return function(outer + own + fresh, inputs, output, body, "const " * declared["header"]["is_const"])

    def fields(self, syntax: Syntax, kind: Json) -> tuple[dict[str, str], bool]:
        """The public fields of a struct or variant with their types, and whether it has no others."""
        form, inner = tagged(kind)
        if inner is None:
            return {}, True
        ids = inner if form == "tuple" else inner["fields"]
        items = [self.item(id) for id in ids if id is not None]
        is_whole = None not in ids if form == "tuple" else not inner["has_stripped_fields"]
        return {each["name"]: syntax.type(each["inner"]["struct_field"]) for each in items}, is_whole

    def construction(self, syntax: Syntax, generics: Generics, path: str, kind: Json) -> str:
        fields, _ = self.fields(syntax, kind)
        form, inner = tagged(kind)
        if inner is None:
            body = path
        elif form == "tuple":
            body = f"{path}({', '.join(f'f_{name}' for name in fields)})"
        else:
            body = f"{path} {{ {', '.join(f'{name}: f_{name}' for name in fields)} }}"
        inputs = ", ".join(f"f_{name}: {each}" for name, each in fields.items())
        return function(generics, inputs, syntax.self_type, body)

    def struct(self, syntax: Syntax, generics: Generics, path: str, item: Json) -> Iterator[str]:
        kind = item["inner"]["struct"]["kind"]
        fields, is_whole = self.fields(syntax, kind)
        for name, each in fields.items():
            yield function(generics, f"this: &mut {syntax.self_type}", f"*mut {each}", f"&raw mut this.{name}")
        if is_whole and is_exhaustive(item):
            yield self.construction(syntax, generics, path, kind)

    def enum(self, syntax: Syntax, generics: Generics, path: str, item: Json) -> Iterator[str]:
        variants = [self.item(id) for id in item["inner"]["enum"]["variants"]]
        for variant in variants:
            name = f"{path}::{variant['name']}"
            kind = variant["inner"]["variant"]["kind"]
            if is_exhaustive(variant):
                yield self.construction(syntax, generics, name, kind)
            for field, each in self.fields(syntax, kind)[0].items():
                body = f"let {name} {{ {field}: field, .. }} = this else {{ panic!() }}; field"
                yield function(generics, f"this: &mut {syntax.self_type}", f"*mut {each}", body)
        if is_exhaustive(item):
            arms = " ".join(f"{path}::{variant['name']} {{ .. }} => {{}}" for variant in variants)
            yield function(generics, f"this: {syntax.self_type}", "", f"match this {{ {arms} }}")
        if all(each["inner"]["variant"]["kind"] == "plain" and is_exhaustive(each) for each in variants):
            yield from self.discriminants(path, item, variants)

    def discriminants(self, path: str, item: Json, variants: list[Json]) -> Iterator[str]:
        stated = [variant["inner"]["variant"]["discriminant"] for variant in variants]
        has_repr = any(tagged(attribute)[0] == "repr" for attribute in item["attrs"])
        # An open enum that states no numbers may gain a variant with fields, which ends its casts.
        stays_castable = is_exhaustive(item) or has_repr or any(stated)
        value = -1
        for variant, number in zip(variants, stated):
            value = int(number["value"]) if number else value + 1
            name = f"{path}::{variant['name']}"
            read = f"unsafe {{ std::mem::transmute::<_, isize>(std::mem::discriminant(&{name})) }}"
            yield f"const _: () = assert!({f'{name} as i128' if stays_castable else read} == {value});"

    def impls(self, ids: list[int], of_type: Generics) -> Iterator[str]:
        # The traits of one type under the same conditions share a pin.
        traits: dict[tuple[str, str], list[str]] = {}
        for impl in (self.item(id)["inner"]["impl"] for id in ids):
            if impl["blanket_impl"] or impl["is_negative"]:
                continue
            if impl["trait"] and impl["trait"]["path"].split("::")[-1] in UNNAMEABLE_TRAITS:
                continue
            fresh = Generics()

            def name_lifetime() -> str:
                fresh.lifetimes.append(f"'i{len(fresh.lifetimes)}")
                return fresh.lifetimes[-1]

            naming = replace(self.syntax, elided=name_lifetime)
            subject = naming.type(impl["for"])
            syntax = replace(self.syntax, self_type=subject)
            members = [self.item(id) for id in impl["items"] if str(id) in self.index]
            if impl["trait"] is None:
                yield from self.members(syntax, syntax.generics(impl["generics"]) + fresh, f"<{subject}>", members)
                continue
            bound = self.implemented(replace(naming, self_type=subject), impl["trait"], members)
            generics = syntax.generics(impl["generics"]) + fresh
            if impl["is_synthetic"]:
                # For an auto trait, rustdoc leaves out the bounds that the type itself declares.
                generics = of_type + Generics(predicates=generics.predicates)
            head = f"fn pin{generics.declared()}(this: {PHANTOM}<{subject}>)"
            traits.setdefault((head, generics.where()), []).append(bound)
        for (head, where), bounds in traits.items():
            yield scoped(f"{head} -> {PHANTOM}<impl {' + '.join(sorted(bounds))}>{where} {{ this }}")

    def implemented(self, syntax: Syntax, trait: Json, members: list[Json]) -> str:
        """The trait of an impl as a bound, with its associated types."""
        given = trait["args"]["angle_bracketed"]["args"] if trait["args"] else []
        arguments = [syntax.argument(each) for each in given]
        for member in members:
            if "assoc_type" in member["inner"]:
                arguments.append(f"{member['name']} = {syntax.type(member['inner']['assoc_type']['type'])}")
        return syntax.path_of(trait["id"]) + angled(arguments)

    def members(self, syntax: Syntax, generics: Generics, owner: str, members: list[Json]) -> Iterator[str]:
        """Uses the functions, constants and types of an impl or a trait."""
        for member in members:
            name = f"{owner}::{member['name']}"
            kind, inner = tagged(member["inner"])
            if kind == "function":
                yield self.call(syntax, generics, name, inner)
            elif kind == "assoc_const":
                # The parameter implies the bounds that the owner needs of its lifetimes.
                inputs = f"_: {PHANTOM}<{syntax.self_type}>"
                yield function(generics, inputs, syntax.type(inner["type"]), name, "const ")
            elif inner["bounds"]:
                bounded = f"{PHANTOM}<impl {syntax.bounds(inner['bounds'])}>"
                yield function(generics, f"this: {PHANTOM}<{name}>", bounded, "this")

    def trait(self, path: str, trait: Json) -> Iterator[str]:
        if trait["generics"]["params"]:
            raise NotImplementedError(f"{path} has parameters")
        members = [self.item(id) for id in trait["items"]]
        syntax = replace(self.syntax, self_type="This", self_trait=path)
        generics = Generics(others=[f"This: {path}"])
        yield from self.members(syntax, generics, f"<This as {path}>", members)
        if trait["bounds"]:
            yield function(generics, "this: This", f"impl {syntax.bounds(trait['bounds'])}", "this")
        types = [member["name"] for member in members if "assoc_type" in member["inner"]]
        if trait["is_dyn_compatible"]:
            bindings = angled([f"{name} = {name}" for name in types])
            yield function(Generics(others=types), f"_: &dyn {path}{bindings}", "", "")
        required = [member for member in members if not has_default(member)]
        yield self.implementation(path, trait, required)
        yield self.implementation(path, trait, members)
        yield from self.impls(trait["implementations"], Generics())

    def implementation(self, path: str, trait: Json, members: list[Json]) -> str:
        """A program's own type, which implements just these members of the trait."""
        syntax = replace(self.syntax, self_trait=path)
        # Each associated type is a parameter, of which only the released bounds are known.
        generics = Generics()
        bodies = []
        for member in members:
            name = member["name"]
            kind, inner = tagged(member["inner"])
            if kind == "assoc_type":
                generics.others.append(f"Any{name}: {syntax.bounds(inner['bounds'])}".removesuffix(": "))
                bodies.append(f"type {name} = Any{name};")
            elif kind == "assoc_const":
                bodies.append(f"const {name}: {syntax.type(inner['type'])} = panic!();")
            else:
                bodies.append(self.method(syntax, name, inner))
        own = f"Own{angled(generics.names())}"
        # The raw pointer makes it neither `Send` nor `Sync`.
        items = [f"struct {own}(*mut ({''.join(f'{name}, ' for name in generics.names())}));"]
        supertraits = [syntax.bound(bound) for bound in trait["bounds"]]
        if "std::marker::Copy" in supertraits:
            supertraits.append("std::clone::Clone")
        for name in supertraits:
            if SUPERTRAIT_BODIES[name] is not None:
                items.append(f"impl{generics.declared()} {name} for {own} {{ {SUPERTRAIT_BODIES[name]} }}")
        unsafe = "unsafe " * trait["is_unsafe"]
        items.append(f"{unsafe}impl{generics.declared()} {path} for {own} {{ {' '.join(bodies)} }}")
        return scoped(" ".join(items))

    def method(self, syntax: Syntax, name: str, declared: Json) -> str:
        generics = syntax.generics(declared["generics"])
        signature = declared["sig"]
        inputs = ", ".join(f"{'self' if each == 'self' else '_'}: {syntax.type(of)}"
                           for each, of in signature["inputs"])
        output = syntax.type(signature["output"]) if signature["output"] else "()"
        # An opaque result needs a real type. Those of the libraries' traits are iterators.
        body = "std::iter::empty()" if output.startswith("impl ") else "loop {}"
        output = output.replace("use<Self>", "use<>")
        unsafe = "unsafe " * declared["header"]["is_unsafe"]
        return f"{unsafe}fn {name}{generics.declared()}({inputs}) -> {output}{generics.where()} {{ {body} }}"


def has_default(member: Json) -> bool:
    kind, inner = tagged(member["inner"])
    return bool(inner[{"function": "has_body", "assoc_const": "value", "assoc_type": "type"}[kind]])
