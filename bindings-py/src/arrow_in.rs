//! Columns from anything with `__arrow_c_stream__`: polars, pyarrow, DuckDB.

use std::collections::HashMap;

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::types::{self, ArrowPrimitiveType};
use arrow_array::{Array, RecordBatchReader};
use arrow_schema::{ArrowError, DataType, TimeUnit};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::arrow_out::STREAM_CAPSULE;
use crate::convert::Object;
use crate::frame::{Column, Columns, Values};

pub fn read(samples: &Object<'_>) -> PyResult<Columns> {
    let capsule = samples.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let pointer = capsule.pointer_checked(Some(STREAM_CAPSULE))?;
    // SAFETY: by the Arrow PyCapsule interface, a capsule of this name holds a valid stream, which
    // a consumer may move out of it.
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr().cast()) };
    let failed =
        |error: ArrowError| PyTypeError::new_err(format!("cannot read the Arrow stream: {error}"));
    let reader = RecordBatchStreamReader::try_new(stream).map_err(failed)?;
    let name = |field: &arrow_schema::FieldRef| match field.data_type() {
        DataType::Duration(_) => format!("{} [us]", field.name()),
        _ => field.name().clone(),
    };
    let names = reader.schema().fields().iter().map(name).collect();
    let batches = samples.py().detach(|| {
        reader
            .map(|batch| Ok(batch?.columns().iter().map(|array| column(array)).collect()))
            .collect::<Result<_, _>>()
    });
    Ok(Columns { names, batches: batches.map_err(failed)? })
}

fn converted<T: ArrowPrimitiveType, U: Copy + Send + Sync + 'static>(
    array: &dyn Array,
    null: U,
    convert: impl Fn(T::Native) -> U,
) -> Values<U> {
    Box::new(
        array
            .as_primitive::<T>()
            .iter()
            .map(|value| value.map_or(null, &convert))
            .collect::<Vec<_>>(),
    )
}

fn shared<T: ArrowPrimitiveType>(array: &dyn Array, null: T::Native) -> Values<T::Native> {
    match array.null_count() {
        0 => Box::new(array.as_primitive::<T>().values().clone()),
        _ => converted::<T, _>(array, null, |value| value),
    }
}

fn labels<'a>(texts: impl Iterator<Item = Option<&'a str>>) -> Column {
    let (mut places, mut labels) = (HashMap::new(), Vec::new());
    let mut code = |text: &'a str| {
        *places.entry(text).or_insert_with(|| {
            labels.push(text.to_owned());
            labels.len() as i64 - 1
        })
    };
    let codes: Vec<_> = texts.map(|text| text.map_or(-1, &mut code)).collect();
    Column::Labels { codes: Box::new(codes), labels }
}

fn column(array: &dyn Array) -> Column {
    macro_rules! floats {
        ($type:ident, $divisor:expr) => {
            Column::Floats(converted::<types::$type, _>(array, f64::NAN, |value| {
                value as f64 / $divisor
            }))
        };
    }
    macro_rules! times {
        ($type:ident, $per_second:expr) => {
            Column::Times {
                ticks: shared::<types::$type>(array, i64::MIN),
                per_second: $per_second,
            }
        };
    }
    match array.data_type() {
        DataType::Float64 => Column::Floats(shared::<types::Float64Type>(array, f64::NAN)),
        DataType::Int64 if array.null_count() == 0 => {
            Column::Integers(shared::<types::Int64Type>(array, 0))
        }
        DataType::Float32 => floats!(Float32Type, 1.0),
        DataType::Int8 => floats!(Int8Type, 1.0),
        DataType::Int16 => floats!(Int16Type, 1.0),
        DataType::Int32 => floats!(Int32Type, 1.0),
        DataType::Int64 => floats!(Int64Type, 1.0),
        DataType::UInt8 => floats!(UInt8Type, 1.0),
        DataType::UInt16 => floats!(UInt16Type, 1.0),
        DataType::UInt32 => floats!(UInt32Type, 1.0),
        DataType::UInt64 => floats!(UInt64Type, 1.0),
        DataType::Decimal128(_, scale) => floats!(Decimal128Type, 10_f64.powi((*scale).into())),
        DataType::Duration(TimeUnit::Second) => floats!(DurationSecondType, 1e-6),
        DataType::Duration(TimeUnit::Millisecond) => floats!(DurationMillisecondType, 1e-3),
        DataType::Duration(TimeUnit::Microsecond) => floats!(DurationMicrosecondType, 1.0),
        DataType::Duration(TimeUnit::Nanosecond) => floats!(DurationNanosecondType, 1e3),
        DataType::Timestamp(TimeUnit::Second, _) => times!(TimestampSecondType, 1),
        DataType::Timestamp(TimeUnit::Millisecond, _) => times!(TimestampMillisecondType, 1_000),
        DataType::Timestamp(TimeUnit::Microsecond, _) => {
            times!(TimestampMicrosecondType, 1_000_000)
        }
        DataType::Timestamp(TimeUnit::Nanosecond, _) => {
            times!(TimestampNanosecondType, 1_000_000_000)
        }
        DataType::Date32 => Column::Times {
            ticks: converted::<types::Date32Type, _>(array, i64::MIN, |days| {
                i64::from(days) * 86_400
            }),
            per_second: 1,
        },
        DataType::Utf8 => labels(array.as_string::<i32>().iter()),
        DataType::LargeUtf8 => labels(array.as_string::<i64>().iter()),
        DataType::Utf8View => labels(array.as_string_view().iter()),
        DataType::Dictionary(..) => dictionary(array).unwrap_or_else(|| unreadable(array)),
        _ => unreadable(array),
    }
}

fn dictionary(array: &dyn Array) -> Option<Column> {
    let dictionary =
        Some(array.as_any_dictionary()).filter(|dictionary| !dictionary.values().is_empty())?;
    let keys = dictionary
        .normalized_keys()
        .into_iter()
        .enumerate()
        .map(|(row, key)| array.is_valid(row).then_some(key));
    let (codes, labels): (Vec<i64>, _) = match column(dictionary.values()) {
        Column::Labels { codes, labels } => {
            (keys.map(|key| key.map_or(-1, |key| (*codes).as_ref()[key])).collect(), labels)
        }
        // A partition key that looks like a number.
        Column::Floats(values) => (
            keys.map(|key| key.map_or(-1, |key| key as i64)).collect(),
            (*values).as_ref().iter().map(f64::to_string).collect(),
        ),
        Column::Integers(values) => (
            keys.map(|key| key.map_or(-1, |key| key as i64)).collect(),
            (*values).as_ref().iter().map(i64::to_string).collect(),
        ),
        Column::Times { .. } => return None,
    };
    Some(Column::Labels { codes: Box::new(codes), labels })
}

/// Harmless in a column that is not used, and refused by its type's name in one that is.
fn unreadable(array: &dyn Array) -> Column {
    let (text, nulls) =
        (format!("a value of Arrow type {}", array.data_type()), array.logical_nulls());
    labels(
        (0..array.len()).map(|row| {
            nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)).then_some(text.as_str())
        }),
    )
}
