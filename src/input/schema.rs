//! The JSON Schema of a problem file, with which editors complete and check it.

use serde_json::{Value, json};

use super::expand::variables::{KINDS, keyword};
use super::settings::FORMULAS;
use crate::input::document::keys;
use crate::model::settings::{
    Allowed, CONSTRAINT_SETTINGS, GOAL_SETTINGS, METHOD_SETTINGS, Preferences, Setting,
    SettingField, SettingValue, soft_goal_settings,
};

/// The schema, in draft 7, which is the one that TOML editors know best.
pub(crate) fn schema() -> Value {
    let entries = |about: &str, entry: Value| json!({"description": about, "type": "object", "additionalProperties": entry});
    let mut schema = table(json!({
        "format": {"description": "The version of the file format.", "const": 1},
        "title": {"type": "string"},
        "description": {"type": "string"},
        "sets": entries("What you have several of: depots, months, products.", set()),
        "parameters": entries("The data, plain or fuzzy.", parameter()),
        "variables": entries("What is to be decided.", variable()),
        "expressions": entries("Quantities that are named once, used anywhere, and shown in the results.", expression()),
        "objectives": entries("The goals, in file order.", objective()),
        "constraints": entries(
            "What every plan must respect, such as \"for i in I: x[i] <= limit[i]\".",
            constraint(),
        ),
        "method": method(),
    }));
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("An inpa problem");
    schema["required"] = json!(["variables", "objectives"]);
    schema
}

fn table(properties: Value) -> Value {
    json!({"type": "object", "properties": properties, "additionalProperties": false})
}

/// One of `words`, which an editor offers, in any letter case.
fn words(about: &str, words: impl IntoIterator<Item = impl ToString>) -> Value {
    let words: Vec<String> = words.into_iter().map(|word| word.to_string()).collect();
    let any_case = |word: &String| -> String {
        word.chars().map(|c| format!("[{c}{}]", c.to_ascii_uppercase())).collect()
    };
    let pattern = format!("^({})$", words.iter().map(any_case).collect::<Vec<_>>().join("|"));
    json!({"description": about, "default": words[0], "type": "string", "anyOf": [{"enum": words}, {"pattern": pattern}]})
}

fn cells(about: &str) -> Value {
    json!({"description": about, "type": ["number", "boolean", "string", "array", "object"]})
}

fn over() -> Value {
    json!({
        "description": "A set, a list of sets, a range, or a loop such as \"i in I, j in I if i != j\".",
        "type": ["string", "array"],
        "items": {"type": "string"},
    })
}

fn headings(about: &str) -> Value {
    json!({"description": about, "type": ["string", "integer", "array"], "items": {"type": ["string", "integer"]}})
}

/// A table with `properties` and the keys that point into a data file.
fn with_file(mut properties: Value) -> Value {
    properties["over"] = over();
    properties["file"] = json!({"description": "A CSV, TSV, .xlsx, .xls or .ods file, relative to the problem.", "type": "string"});
    properties["sheet"] = json!({"description": "The sheet of a workbook; the first by default.", "type": ["string", "integer"]});
    properties["range"] = json!({"description": "Cells such as \"A5:C20\", a named range or an Excel table.", "type": "string"});
    properties["encoding"] = json!({"description": "The code page of a text file, such as \"windows-1251\"; detected by default.", "type": "string"});
    properties["dates"] = json!({"description": "The order of day, month and year in labels such as 01/06/2026.", "enum": ["dmy", "mdy"]});
    properties["delimiter"] = json!({"description": "What parts the cells; detected by default.", "enum": [",", ";", "|", " ", "tab", "\t"]});
    properties["column"] = headings("The heading of the column to read.");
    properties["columns"] =
        headings("The columns of a tuple's labels, or of a fuzzy number's points.");
    table(properties)
}

fn set() -> Value {
    let members = json!({
        "description": "Names, whole numbers or tuples; a range such as \"1..12\"; or a loop with a condition.",
        "type": ["array", "string"],
        "items": {"type": ["string", "integer", "array"]},
    });
    let long = with_file(json!({
        "members": members,
        "cyclic": {"description": "Whether the first member follows the last.", "type": "boolean"},
        "across": {"description": "Whether the members are the headings of a matrix.", "type": "boolean"},
    }));
    json!({"anyOf": [members, long]})
}

fn parameter() -> Value {
    let long = with_file(json!({
        "values": cells("One value or formula for all cells, nested arrays, or a table by member."),
        "default": cells("The value of the cells that are not given."),
        "except": cells("Values, by member, that replace those given otherwise."),
        "scale_by": {"description": "A factor for all cells, or by member, with \"*\" for every member. It leaves `except` as it is.", "type": ["number", "string", "object"]},
        "symmetric": {"description": "Whether a value for (a, b) is also the value for (b, a).", "type": "boolean"},
        "skip_unknown": {"description": "Whether to pass over rows and columns that are not members.", "type": "boolean"},
        "decimal": {"description": "The decimal mark in the file; detected by default.", "enum": [".", ","]},
        "commas": {"description": "What the commas part in a cell such as (100,120,150).", "enum": ["points", "thousands"]},
        "terms": {"description": "The number for each rating, such as high = \"(7, 9, 10)\".", "type": "object", "additionalProperties": {"type": ["number", "string"]}},
        "labels": headings("The column of labels for each set."),
        "rows": {"description": "The set that runs down a matrix.", "type": "string"},
    }));
    let about =
        "A number, a fuzzy number such as \"(8, 10, 13; 7, 10, 15)\", or a constant expression.";
    json!({"anyOf": [{"description": about, "type": ["number", "boolean", "string"]}, long]})
}

fn variable() -> Value {
    let kind = words("The values that it may take.", KINDS.map(keyword));
    let long = table(json!({
        "type": kind,
        "over": over(),
        "min": cells("The lower bound: 0 by default, -inf for none."),
        "max": cells("The upper bound: none by default."),
        "or_zero": {"description": "Whether it may also be zero, below its `min`: semi-continuous.", "type": "boolean"},
    }));
    json!({"anyOf": [kind, long]})
}

fn expression() -> Value {
    let formula = json!({"description": "A formula on variables, data and other expressions.", "type": "string"});
    let mut long = table(json!({"over": over(), "value": formula}));
    long["required"] = json!(["value"]);
    json!({"anyOf": [formula, long]})
}

fn objective() -> Value {
    let mut properties = json!({});
    for field in GOAL_SETTINGS {
        let Setting { key, key_if_minimized, unset, .. } = field.setting;
        let described =
            setting(&field.setting, unset.map_or(SettingValue::Unset, SettingValue::Number));
        (properties[key], properties[key_if_minimized]) = (described.clone(), described);
    }
    for sense in keys::SENSES {
        properties[sense] =
            json!({"description": format!("The expression to {sense}."), "type": "string"});
    }
    let mut objective = table(properties);
    objective["oneOf"] = keys::SENSES.iter().map(|sense| json!({"required": [sense]})).collect();
    objective
}

fn constraint() -> Value {
    let amount = json!({"type": ["number", "string"], "minimum": 0});
    let tolerance = json!({
        "description": "How far a row may be broken: a number, a formula, or [below, above].",
        "anyOf": [amount, {"type": "array", "items": amount, "minItems": 2, "maxItems": 2}],
    });
    let with_rule = |properties: Value| {
        let mut long = table(properties);
        long["required"] = json!(["rule"]);
        json!({"anyOf": [{"type": "string"}, long]})
    };
    let listed = with_rule(json!({"rule": {"type": "string"}, "tolerance": tolerance}));
    let mut properties = json!({
        "rule": {
            "description": "The comparison, or a list of them that count as one goal.",
            "anyOf": [{"type": "string"}, {"type": "array", "items": listed}],
        },
        "tolerance": tolerance,
    });
    let own = CONSTRAINT_SETTINGS.iter().map(|field| &field.setting);
    for each in own.chain(soft_goal_settings().map(|field| &field.setting)) {
        properties[each.key_if_minimized] =
            setting(each, each.unset.map_or(SettingValue::Unset, SettingValue::Number));
    }
    with_rule(properties)
}

fn method() -> Value {
    let usual = Preferences::default();
    let described = |field: &SettingField<Preferences>| {
        (field.setting.key, setting(&field.setting, (field.get)(&usual)))
    };
    table(METHOD_SETTINGS.iter().map(described).collect())
}

fn setting(setting: &Setting, default: SettingValue) -> Value {
    // Absolute units allow all that fractions do.
    let interval = match setting.allowed {
        Allowed::Word(choices) => return words(setting.about, choices),
        Allowed::NumberOrWord(interval, choices) => {
            let number = Setting { allowed: Allowed::Number(interval), ..*setting };
            let mut word = words(setting.about, choices);
            word.as_object_mut().map(|word| word.shift_remove("default"));
            return json!({"description": setting.about, "anyOf": [self::setting(&number, default), word]});
        }
        Allowed::Number(interval) | Allowed::Band { absolute: interval, .. } => interval,
    };
    let mut schema = json!({"description": setting.about, "type": "number"});
    if FORMULAS.contains(&setting.key) {
        schema["type"] = json!(["number", "string"]);
    }
    let least = (if interval.has_least { "minimum" } else { "exclusiveMinimum" }, interval.least);
    let most = (if interval.has_most { "maximum" } else { "exclusiveMaximum" }, interval.most);
    for (key, end) in [least, most].into_iter().filter(|(_, end)| end.is_finite()) {
        schema[key] = json!(end);
    }
    if default != SettingValue::Unset {
        schema["default"] = json!(default);
    }
    schema
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn lists_exactly_the_keys_that_are_read() {
        let objective = [keys::SENSES, &keys::goal()].concat();
        for (pointer, known) in [
            ("", keys::TOP),
            ("/properties/method", &keys::method()),
            ("/properties/sets/additionalProperties/anyOf/1", &keys::set()),
            ("/properties/parameters/additionalProperties/anyOf/1", &keys::parameter()),
            ("/properties/variables/additionalProperties/anyOf/1", keys::VARIABLE),
            ("/properties/expressions/additionalProperties/anyOf/1", keys::EXPRESSION),
            ("/properties/objectives/additionalProperties", &objective),
            (
                "/properties/constraints/additionalProperties/anyOf/1",
                &[keys::RULE, &keys::constraint()].concat(),
            ),
        ] {
            let schema = schema();
            let properties = schema.pointer(pointer).unwrap()["properties"].as_object().unwrap();
            let listed: BTreeSet<_> = properties.keys().map(String::as_str).collect();
            assert_eq!(listed, known.iter().copied().collect(), "{pointer}");
        }
    }
}
