//! The command's flags and JSON fields, as they were released.

use halfdome_tests::command::Scratch;
use halfdome_tests::fixture;
use serde_json::Value;

use crate::build;

#[test]
fn every_released_flag_is_still_there() {
    let released = std::fs::read_to_string(fixture("released-flags.txt")).unwrap();
    for (command, flags) in released.lines().filter_map(|line| line.split_once(' ')) {
        let help = Scratch::default().expect(0, command, "--help", "");
        let lines = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
        let offered: Vec<&str> = lines.flat_map(str::split_whitespace).collect();
        for flag in flags.split(' ') {
            assert!(offered.contains(&flag), "{command} {flag}");
        }
    }
}

#[track_caller]
fn assert_fields(object: &Value, fields: &str) {
    for (name, kind) in fields.split(' ').filter_map(|field| field.split_once(':')) {
        let found = match object.get(name) {
            Some(Value::String(_)) => "text",
            Some(Value::Number(_)) => "number",
            Some(Value::Array(_)) => "list",
            Some(Value::Bool(_)) => "flag",
            Some(Value::Object(_)) => "object",
            Some(Value::Null) => "null",
            None => "nothing",
        };
        assert_eq!(found, kind, "{name}");
    }
}

#[test]
fn every_released_json_field_is_still_there() {
    let scratch = Scratch::default();
    scratch.write_all("top/a", &build::small_game());
    scratch.write_all("top/b", &build::iigs_game());
    let games = &scratch.list("top")["games"];
    assert_fields(&games[0], "name:text location:text sounds:list banks:list warnings:list");
    assert_fields(
        &games[0]["sounds"][0],
        "id:text name:text kind:text seconds:number devices:list loop:number sample:null",
    );
    assert_fields(
        &games[0]["banks"][0],
        "id:text description:text devices:list driver:text programs:number",
    );
    assert_fields(&games[0]["banks"][0], "names:list drums:flag timbres:list display:list");
    assert_fields(
        &games[1]["sounds"][1]["sample"],
        "rate:number bits:number channels:number frames:number repeats:number",
    );
}
