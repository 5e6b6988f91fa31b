//! What holds for any input. The property tests and the fuzz targets both call these.

use std::io::Cursor;

use temetrics::{
    AuditOptions, Delay, Field, Input, InputKind, Message, Metric, MetricKind, PathOptions, Policy,
    Trace, TraceOptions,
};

/// Fields lie end to end, and children fill their parent; only a word's bits share octets.
fn check_tiling(fields: &[Field], start: usize, end: usize) {
    let mut at = start;
    for field in fields.iter().filter(|field| field.bits.is_none_or(|(first, _)| first == 0)) {
        assert_eq!(field.offset, at, "{field:?}");
        at += field.length;
        if !field.children.is_empty() {
            check_tiling(&field.children, field.offset, at);
        }
    }
    assert_eq!(at, end);
}

fn check_message(message: &Message) {
    check_tiling(&message.fields(), 0, message.bytes().len());
    let diagnostics = message.diagnostics();
    assert!(diagnostics.iter().all(
        |found| found.offset.unwrap_or(0) + found.length.unwrap_or(0) <= message.bytes().len()
    ));
    let has = |code| diagnostics.iter().any(|found| found.code == code);
    for (index, link) in message.links().iter().enumerate().take(4) {
        // Rebuilding without a change gives the same octets, but for what we never send.
        if let Ok(same) = message.with_metrics(index, link.metrics()) {
            let is_sealed = message.checksum_ok() != Some(false) && !message.withdrawn();
            // 0x00 and 0xff are the same in a Fletcher checksum, and we send 0xff.
            let changed_octets = |bytes: &[u8]| {
                bytes.iter().zip(message.bytes()).filter(|(a, b)| a != b && **b != 0).count()
            };
            assert!(
                has("five-octet-bandwidth")
                    || !is_sealed
                    || (same.bytes().len() == message.bytes().len()
                        && changed_octets(same.bytes()) == 0)
            );
        }
        let mut metrics = *link.metrics();
        metrics.set(Metric::Delay { delay: Delay::from_us(1234.0).unwrap(), anomalous: true });
        metrics.remove(MetricKind::Loss);
        if let Ok(edited) = message.with_metrics(index, &metrics) {
            assert_ne!(edited.checksum_ok(), Some(false));
            assert_eq!(edited.links()[index].metrics(), &metrics);
        }
    }
}

/// Any paste, capture or raw message.
pub fn input(bytes: &[u8], kind: Option<InputKind>) {
    let input = || Input::bytes(bytes).read_as(kind);
    let Ok(decoded) = input().decode() else { return };
    decoded.messages.iter().take(8).for_each(check_message);
    let _ = input().audit(&AuditOptions::default());
    let network = input().network().unwrap();
    if let [first, .., last] = network.links() {
        let name =
            |link: &temetrics::Link| link.router().map(|id| id.to_string()).unwrap_or_default();
        let mut options = PathOptions::default();
        options.protocol = Some(first.protocol());
        let _ = network.best_path(&name(first), &name(last), &options);
    }
}

/// The first octet chooses how the rest is read. Lengths and checksums are left to chance in one
/// reading and made right in the other, since chance would rarely get past them.
pub fn wire(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let kind = InputKind::ALL.get(usize::from(choice % 16)).copied();
    input(bytes, kind);
    let mut sized = bytes.to_vec();
    let length_at = match bytes {
        [0x83, ..] => 8,
        [0xff, 0xff, ..] => 16,
        _ => 18,
    };
    if let Some(field) = sized.get_mut(length_at..length_at + 2) {
        field.copy_from_slice(&(bytes.len() as u16).to_be_bytes());
    }
    for message in Input::bytes(&sized)
        .read_as(kind)
        .decode()
        .iter()
        .flat_map(|decoded| decoded.messages.first())
    {
        input(message.with_sequence(1).as_ref().unwrap_or(message).bytes(), kind);
    }
}

/// Reading while replaying and replaying what was read agree on whether a trace is usable.
pub fn trace(bytes: &[u8]) {
    let mut options = TraceOptions::default();
    if bytes.len() % 2 == 1 {
        (options.unit, options.interval) = (Some("ms".into()), Some("1s".into()));
    }
    let streamed = temetrics::replay(Cursor::new(bytes), &Policy::default(), &options);
    let stored = Trace::read(Cursor::new(bytes), &options);
    assert_eq!(streamed.as_ref().err(), stored.as_ref().err());
    if let (Ok(streamed), Ok(stored)) = (streamed, stored) {
        let delays = |replay: &temetrics::Replay| {
            Vec::from_iter(
                replay.advertisements().into_iter().filter(|row| row.metric == MetricKind::Delay),
            )
        };
        assert_eq!(delays(&streamed), delays(&stored.replay(&Policy::default())));
        assert!(streamed.summary().iter().all(|row| row.floods_per_hour.is_finite()));
        let _ = stored.score(&Policy::default(), MetricKind::DelayVariation);
    }
}

/// A policy is written back as itself, and a description's messages decode as themselves.
pub fn document(bytes: &[u8]) {
    if let Ok(policy) = Policy::from_toml(bytes) {
        assert_eq!(Policy::from_toml(policy.to_toml()).as_ref(), Ok(&policy));
        let csv = "time,delay_us,loss_pct,utilized_bytes_per_s\n0,1,0,1\n200,9e9,100,1e30\n9000000000,5,1,0\n";
        let replay =
            temetrics::replay(Cursor::new(csv), &policy, &TraceOptions::default()).unwrap();
        assert!(replay.intervals().all(|row| {
            !replay.explain(row.metric, temetrics::Timestamp::from_secs(200), None).is_empty()
        }));
    }
    for message in temetrics::encode(bytes).unwrap_or_default() {
        check_message(&message);
        if let (Ok(capture), Some(true)) =
            (temetrics::to_pcap(std::slice::from_ref(&message)), message.checksum_ok())
        {
            assert_eq!(temetrics::decode(capture).unwrap().messages[0].bytes(), message.bytes());
        }
    }
}
