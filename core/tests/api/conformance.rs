//! The cases that all three languages run.

use std::io::Cursor;

use serde_json::{Value, json};
use temetrics::{Input, Metrics, Policy, Result, TraceOptions};

use crate::support::{hex, project_file, unhex};

fn run(case: &Value) -> Result<Value> {
    let text = |key: &str| case[key].as_str().unwrap_or_default();
    let input = Input::bytes(text("input")).read_as(text("kind").parse().ok());
    Ok(match text("call") {
        "decode" => json!(input.decode()?.messages),
        "links" if case["history"] == true => json!(input.link_history()?.rows),
        "links" => json!(input.links()?.rows),
        "encode" => {
            temetrics::encode(text("input"))?.iter().map(|message| hex(message.bytes())).collect()
        }
        "edit" => {
            let message = &input.decode()?.messages[0];
            json!(hex(message
                .with_metrics(0, &message.links()[0].metrics().with_columns(&case["changes"])?)?
                .bytes()))
        }
        "encode_metrics" => json!(hex(&Metrics::default()
            .with_columns(&case["input"])?
            .encode(text("carrier").parse()?)?)),
        "decode_metrics" => {
            json!(Metrics::decode(&unhex(text("input")), text("carrier").parse()?)?)
        }
        "policy" => json!(Policy::from_toml(text("input"))?),
        "replay" => {
            let replay = temetrics::replay(
                Cursor::new(text("input")),
                &Policy::from_toml(text("policy"))?,
                &TraceOptions::default(),
            )?;
            replay
                .advertisements()
                .iter()
                .filter(|row| row.metric.name() == text("metric"))
                .map(|row| json!(row))
                .collect()
        }
        other => panic!("unknown call {other}"),
    })
}

pub fn matches(actual: &Value, expected: &Value) -> bool {
    match (actual, expected) {
        (Value::Object(actual), Value::Object(expected)) => expected
            .iter()
            .all(|(key, value)| actual.get(key).is_some_and(|actual| matches(actual, value))),
        (Value::Array(actual), Value::Array(expected)) => {
            actual.len() == expected.len()
                && actual.iter().zip(expected).all(|(actual, expected)| matches(actual, expected))
        }
        (Value::Number(actual), Value::Number(expected)) => actual.as_f64() == expected.as_f64(),
        _ => actual == expected,
    }
}

#[test]
fn every_case_passes() {
    let (mut count, mut failures) = (0, Vec::new());
    for file in
        std::fs::read_dir(project_file("conformance")).unwrap().map(|entry| entry.unwrap().path())
    {
        let Ok(cases) = serde_json::from_slice::<Vec<Value>>(&std::fs::read(&file).unwrap()) else {
            assert!(file.ends_with("README.md"));
            continue;
        };
        for case in cases {
            let (actual, expected) = match run(&case) {
                Ok(result) => (result, &case["expect"]),
                Err(error) => (
                    json!({"code": error.code(), "key": error.key(), "offset": error.offset(), "": error.to_string()}),
                    &case["error"],
                ),
            };
            count += 1;
            if !matches(&actual, expected) {
                failures.push(format!("{}: {:.900}", case["name"], actual.to_string()));
            }
        }
    }
    assert!(count > 80 && failures.is_empty(), "{}", failures.join("\n\n"));
}
