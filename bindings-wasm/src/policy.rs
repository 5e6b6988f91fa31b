//! Policies from objects, files and presets.

use wasm_bindgen::prelude::*;

use crate::arguments::{document, optional, text};
use crate::error::Result;
use crate::results::plain;
use crate::source::bytes;

/// How each sub-TLV is measured and when it is advertised. Immutable.
#[wasm_bindgen]
pub struct Policy(temetrics::Policy);

/// A `Policy` arrives through its `toJSON`, since the glue would take the object from its owner.
pub fn policy_or_default(policy: &JsValue) -> Result<temetrics::Policy> {
    let read = |policy: &JsValue| Ok(temetrics::Policy::from_value(&document(policy)?)?);
    Ok(optional(policy, read)?.unwrap_or_default())
}

#[wasm_bindgen]
impl Policy {
    /// Checks the tables and fills in the defaults. An error's `key` names the refused setting.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_optional_param_type = "PolicyDocument")] tables: JsValue,
    ) -> Result<Policy> {
        policy_or_default(&tables).map(Self)
    }

    /// Reads a policy file.
    #[wasm_bindgen(js_name = fromToml)]
    pub fn from_toml(
        #[wasm_bindgen(unchecked_param_type = "Source")] file: JsValue,
    ) -> Result<Policy> {
        Ok(Self(temetrics::Policy::from_toml(bytes(&file, "the file")?.to_vec())?))
    }

    /// A built-in policy, such as `ios-xr`.
    pub fn preset(
        #[wasm_bindgen(unchecked_param_type = "string")] name: JsValue,
    ) -> Result<Policy> {
        Ok(Self(temetrics::Policy::preset(&text(&name, "the name")?)?))
    }

    /// The names that `preset` takes.
    pub fn presets() -> Vec<String> {
        temetrics::Policy::PRESETS.iter().map(|&name| name.into()).collect()
    }

    /// The file that `fromToml` and the command read.
    #[wasm_bindgen(js_name = toToml)]
    pub fn to_toml(&self) -> String {
        self.0.to_toml()
    }

    /// All seven tables, with the defaults written out.
    #[wasm_bindgen(js_name = toJSON, unchecked_return_type = "Record<MetricKind, PolicyTable>")]
    pub fn to_json(&self) -> Result<JsValue> {
        plain(&self.0)
    }
}
