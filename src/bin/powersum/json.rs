//! Writing a JSON object on one line.

use powersum::{BigInt, to_decimal};

/// An object whose fields keep the order in which they are added.
#[derive(Default)]
pub struct JsonObject {
    /// Each is `"key":value`.
    fields: Vec<String>,
}

impl JsonObject {
    /// Our strings hold numbers, names and formulas, so only a backslash needs escaping.
    pub fn add_string(&mut self, key: &str, text: &str) {
        let escaped = text.replace('\\', "\\\\");
        self.fields.push(format!("\"{key}\":\"{escaped}\""));
    }

    /// A number is written as a string, because most readers of JSON would round a long one.
    pub fn add_number(&mut self, key: &str, number: &BigInt) {
        self.add_string(key, &to_decimal(number));
    }

    /// Adds a value that is JSON already.
    pub fn add_raw(&mut self, key: &str, json: &str) {
        self.fields.push(format!("\"{key}\":{json}"));
    }

    pub fn finish(self) -> String {
        format!("{{{}}}", self.fields.join(","))
    }
}
