//! One line of a transaction file.

/// The longest line.
pub(crate) const MAX_LINE_BYTES: usize = 16 << 20;

#[derive(Debug, PartialEq)]
pub(crate) enum Operation {
    Get(String),
    Put(String, String),
    Del(String),
    Add(String, i64),
    Check(String, String),
}

/// The line's operations; none for a blank line or a comment.
pub(crate) fn parse(line: &str) -> Result<Vec<Operation>, String> {
    let (mut rest, mut words, mut operations) = (line, Vec::new(), Vec::new());
    loop {
        rest = rest.trim_start();
        if !rest.is_empty() && !rest.starts_with([';', '#']) {
            words.push(word(&mut rest)?);
            continue;
        }
        if !words.is_empty() {
            operations.push(operation(std::mem::take(&mut words))?);
        }
        match rest.strip_prefix(';') {
            Some(tail) => rest = tail,
            None => return Ok(operations),
        }
    }
}

fn ends_word(letter: char) -> bool {
    letter == ';' || letter.is_whitespace()
}

fn word(rest: &mut &str) -> Result<String, String> {
    if rest.starts_with(['“', '”', '„']) {
        return Err("typographic quotes do not make a string; use straight ones (\")".into());
    }
    if !rest.starts_with('"') {
        let (word, tail) = rest.split_at(rest.find(ends_word).unwrap_or(rest.len()));
        *rest = tail;
        return Ok(word.into());
    }
    let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
    let word = match strings.next() {
        Some(Ok(word)) => word,
        Some(Err(error)) if !error.is_eof() => {
            let cause = error.to_string();
            let cause = cause.split(" at line ").next().unwrap_or_default();
            return Err(format!("{rest:.40} is not a JSON string: {cause}"));
        }
        _ => return Err("a string is not closed".into()),
    };
    *rest = &rest[strings.byte_offset()..];
    if rest.is_empty() || rest.starts_with(ends_word) {
        Ok(word)
    } else {
        Err("a string must be followed by a space or ';'".into())
    }
}

fn operation(mut words: Vec<String>) -> Result<Operation, String> {
    let (verb, take) = (words.remove(0), std::mem::take::<String>);
    let lower = verb.to_ascii_lowercase();
    Ok(match (&*lower, &mut words[..]) {
        ("get", [key]) => Operation::Get(take(key)),
        ("del", [key]) => Operation::Del(take(key)),
        ("put", [key, value]) => Operation::Put(take(key), take(value)),
        ("check", [key, value]) => Operation::Check(take(key), take(value)),
        ("add", [key, amount]) => {
            let number = amount
                .parse()
                .map_err(|_| format!("add needs a 64-bit decimal number, not {amount:.40}"));
            Operation::Add(take(key), number?)
        }
        ("get" | "del", _) => return Err(format!("{lower} takes one key")),
        ("put" | "check" | "add", _) => {
            return Err(format!(
                "{lower} takes a key and a value; quote words that have spaces"
            ));
        }
        _ => return Err(format!("unknown operation \"{verb:.40}\"")),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_inside_words_are_data() {
        let expected = [
            Operation::Put("a#1".into(), "x; #\n".into()),
            Operation::Add("b".into(), -3),
        ];
        assert_eq!(
            parse(r##"PUT a#1 "x; #\n";add b -3; # note"##).unwrap(),
            expected
        );
    }

    #[test]
    fn a_bad_line_names_its_cause() {
        for (line, cause) in [
            ("get", "one key"),
            ("put a \"b", "not closed"),
            ("put a “b”", "typographic"),
            (r#"put a "C:\Users""#, "invalid escape"),
            ("add a 1.5", "decimal"),
        ] {
            assert!(parse(line).unwrap_err().contains(cause), "{line}");
        }
    }
}
