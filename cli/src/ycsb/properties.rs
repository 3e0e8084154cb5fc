//! Java properties files.

use crate::error::Error;
use crate::input::text::Lines;

pub(super) const MAX_LINE_BYTES: usize = 4096;
const MAX_LINES: u64 = 10_000;

pub(super) struct Property {
    pub(super) name: String,
    pub(super) value: String,
    /// The file and line, or the flag.
    pub(super) origin: String,
}

impl Property {
    pub(super) fn parse(text: &str, origin: String) -> Result<Self, Error> {
        let separator = |letter: char| matches!(letter, '=' | ':') || letter.is_whitespace();
        let Some((name, value)) = text.split_once(separator) else {
            return Err(Error::usage(format!(
                "{origin}: expected name=value, not \"{text:.40}\""
            )));
        };
        let value = value.trim_start().trim_start_matches(['=', ':']);
        let value = value.split(" #").next().unwrap_or_default().trim();
        Ok(Self {
            name: name.to_ascii_lowercase(),
            value: value.into(),
            origin,
        })
    }
}

pub(super) fn read(mut lines: Lines) -> Result<Vec<Property>, Error> {
    let (mut properties, mut text, mut first) = (Vec::new(), String::new(), 0);
    while let Some(line) = lines.next()? {
        if lines.number > MAX_LINES {
            return Err(lines.error(format!("the file is over the limit of {MAX_LINES} lines")));
        }
        let line = line.map_err(|cause| lines.error(cause))?;
        if text.is_empty() && (line.is_empty() || line.starts_with(['#', '!'])) {
            continue;
        }
        if text.is_empty() {
            first = lines.number;
        }
        text += line.strip_suffix('\\').unwrap_or(&line);
        if !line.ends_with('\\') {
            let origin = format!("{}: line {first}", lines.name);
            properties.push(Property::parse(&std::mem::take(&mut text), origin)?);
        }
    }
    if text.is_empty() {
        Ok(properties)
    } else {
        Err(lines.error("the file ends after a backslash"))
    }
}
