//! Text and bytes from the caller.

use std::io::{self, Read};

use js_sys::{Function, Uint8Array};
use temetrics::{Input, InputKind};
use wasm_bindgen::prelude::*;

use crate::arguments::{named, optional};
use crate::error::{Result, wrong_type};

#[wasm_bindgen(raw_module = "./support.js")]
extern "C" {
    /// Text comes out as UTF-8; anything that is no `Source` as `None`.
    #[wasm_bindgen(js_name = asBytes)]
    pub fn as_bytes(source: &JsValue) -> Option<Uint8Array>;
}

pub fn bytes(source: &JsValue, name: &str) -> Result<Uint8Array> {
    as_bytes(source).ok_or_else(|| wrong_type(name, "a string, a Uint8Array or an ArrayBuffer"))
}

/// Streams from the JavaScript heap, so that a capture is never copied whole into our memory,
/// which cannot shrink again.
struct Stream {
    bytes: Uint8Array,
    position: u32,
    on_progress: Option<Function>,
    thrown: Option<JsValue>,
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let total = self.bytes.length();
        let count = buffer.len().min(total.saturating_sub(self.position) as usize);
        if count == 0 {
            return Ok(0);
        }
        let end = self.position + count as u32;
        self.bytes.subarray(self.position, end).copy_to(&mut buffer[..count]);
        self.position = end;
        if let Some(on_progress) = &self.on_progress
            && let Err(thrown) = on_progress.call2(&JsValue::NULL, &end.into(), &total.into())
        {
            self.thrown = Some(thrown);
            return Err(io::Error::other("onProgress threw"));
        }
        Ok(count)
    }
}

/// Runs `read` on a paste or a capture. What `on_progress` throws ends it, and is thrown on.
pub fn read_input<T>(
    source: &JsValue,
    kind: &JsValue,
    on_progress: &JsValue,
    read: impl FnOnce(Input<'_>) -> temetrics::Result<T>,
) -> Result<T> {
    let kind: Option<InputKind> = optional(kind, |kind| named(kind, "kind"))?;
    let on_progress = optional(on_progress, |callback| {
        callback.clone().dyn_into().map_err(|_| wrong_type("onProgress", "a function"))
    })?;
    let bytes = bytes(source, "the source")?;
    let mut stream = Stream { bytes, position: 0, on_progress, thrown: None };
    let result = read(Input::reader(&mut stream).read_as(kind));
    stream.thrown.map_or_else(|| Ok(result?), |thrown| Err(thrown.into()))
}
