//! Seeded property tests of the codec and the readers.

use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::{Value, json};
use temetrics::{Carrier, Loss, Metrics};

use crate::invariants;
use crate::support::{hex, project_file, seeded, unhex};

fn columns() -> impl Strategy<Value = Value> {
    let delay = || 0..=0xff_ffff_u32;
    let rate = || proptest::option::of(0.0..1e12_f32);
    (proptest::option::of(delay()), proptest::option::of((delay(), delay())), proptest::option::of(delay()), proptest::option::of(delay()), [rate(), rate(), rate()], any::<[bool; 3]>())
        .prop_map(|(delay, range, variation, loss, rates, flags)| {
            json!({
                "delay_us": delay, "delay_anomalous": delay.map(|_| flags[0]),
                "min_delay_us": range.map(|(a, b)| a.min(b)), "max_delay_us": range.map(|(a, b)| a.max(b)),
                "min_max_anomalous": range.map(|_| flags[1]), "delay_variation_us": variation,
                "loss_raw": loss, "loss_anomalous": loss.map(|_| flags[2]),
                "residual_bytes_per_s": rates[0].map(f64::from), "available_bytes_per_s": rates[1].map(f64::from),
                "utilized_bytes_per_s": rates[2].map(f64::from),
            })
        })
}

fn cases(file: &str, key: &str) -> Vec<String> {
    let cases: Vec<Value> = serde_json::from_slice(
        &std::fs::read(project_file(&format!("conformance/{file}.json"))).unwrap(),
    )
    .unwrap();
    cases.iter().filter_map(|case| case[key].as_str().map(Into::into)).collect()
}

/// One of the seeds with a few octets overwritten, inserted or removed.
fn mutated(seeds: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let change = (any::<Index>(), 0..6_u8, prop_oneof![any::<u8>(), 0..40_u8, b'0'..=b'9']);
    (proptest::sample::select(seeds), proptest::collection::vec(change, 0..5)).prop_map(
        |(mut bytes, changes)| {
            for (place, kind, octet) in changes {
                match (place.index(bytes.len() + 1), kind) {
                    (at, _) if at == bytes.len() => bytes.push(octet),
                    (at, 0) => bytes.insert(at, octet),
                    (at, 1) => _ = bytes.remove(at),
                    (at, _) => bytes[at] = octet,
                }
            }
            bytes
        },
    )
}

fn texts(texts: Vec<String>) -> Vec<Vec<u8>> {
    texts.into_iter().map(String::into_bytes).collect()
}

fn capture_heads() -> Vec<Vec<u8>> {
    let read =
        |name| std::fs::read(project_file(&format!("samples/frr-five-routers/{name}"))).unwrap();
    let messages = temetrics::decode(read("five-routers.pcap")).unwrap().messages;
    let captures = messages.chunks(6).map(|some| temetrics::to_pcap(some).unwrap());
    captures.chain([read("five-routers-any.pcapng")[..2000].to_vec()]).collect()
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn metrics_survive_every_carrier(columns in columns(), carrier in proptest::sample::select(Carrier::ALL)) {
        let bytes = Metrics::default().with_columns(&columns).unwrap().encode(carrier).unwrap();
        prop_assert!(crate::conformance::matches(&json!(Metrics::decode(&bytes, carrier).unwrap()), &columns));
    }

    #[test]
    fn metrics_survive_every_message(columns in columns(), protocol in 0..4_usize, is_for_application: bool) {
        let mut link = if is_for_application { json!({ "applications": columns }) } else { columns.clone() };
        if is_for_application {
            link["applications"]["names"] = "flex-algo".into();
        }
        let (protocol, id) = [("ospfv2", "192.0.2.1"), ("ospfv3", "192.0.2.1"), ("isis", "0000.0000.0001"), ("bgp-ls", "192.0.2.1")][protocol];
        (link["neighbor"], link["local_id"]) = (id.into(), 1.into());
        let built = temetrics::encode(json!({ "protocol": protocol, "router": id, "links": link }).to_string()).unwrap();
        let read = temetrics::decode(hex(built[0].bytes())).unwrap().messages;
        prop_assert!(crate::conformance::matches(&json!(read[0].links().last()), &columns));
        prop_assert_eq!(read[0].protocol().name(), protocol);
    }

    #[test]
    fn loss_is_within_half_a_unit(pct in 0.0..50.331642_f64) {
        prop_assert!((Loss::from_pct(pct).unwrap().pct().unwrap() - pct).abs() <= 0.000_001_500_1);
    }

    #[test]
    fn mutated_messages(bytes in mutated(cases("pitfalls", "input").iter().map(|hex| [&[15], &unhex(hex)[..]].concat()).collect())) {
        invariants::wire(&bytes);
    }

    #[test]
    fn mutated_pastes(bytes in mutated(texts([cases("pitfalls", "input"), cases("input", "input")].concat()))) {
        invariants::input(&bytes, None);
    }

    #[test]
    fn mutated_policies_and_descriptions(bytes in mutated(texts([cases("advertiser", "policy"), cases("input", "input")].concat()))) {
        invariants::document(&bytes);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn mutated_captures(bytes in mutated(capture_heads())) {
        invariants::input(&bytes, None);
    }

    #[test]
    fn mutated_traces(bytes in mutated(texts(cases("advertiser", "input")))) {
        invariants::trace(&bytes);
    }
}
