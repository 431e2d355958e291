//! The parts of binaries, resources, tags and versions.

use percent_encoding::percent_decode_str;
use url::Position;

use super::{Outcome, indentation};
use crate::component::{Value, check_memory};
use crate::elements::{Encoding, MAX_EXACT_WHOLE, tag_bytes, wrap};
use crate::limits::{MAX_ITEMS, MAX_STRING_SIZE, check_size};
use crate::{Binary, Component, Discrete, ExceptionKind, Resource, Tag, Version, World};

impl World {
    pub fn authority(&mut self, resource: Resource) -> Outcome {
        decoded(&resource.url()[Position::BeforeUsername..Position::AfterPort])
    }

    pub fn base2(&mut self, binary: Binary, indentation: Option<Discrete>) -> Outcome {
        encoded(&binary, Encoding::Base2, indentation, "$base2")
    }

    pub fn base16(&mut self, binary: Binary, indentation: Option<Discrete>) -> Outcome {
        encoded(&binary, Encoding::Base16, indentation, "$base16")
    }

    pub fn base32(&mut self, binary: Binary, indentation: Option<Discrete>) -> Outcome {
        encoded(&binary, Encoding::Base32, indentation, "$base32")
    }

    pub fn base64(&mut self, binary: Binary, indentation: Option<Discrete>) -> Outcome {
        encoded(&binary, Encoding::Base64, indentation, "$base64")
    }

    pub fn bytes(&mut self, tag: Tag) -> Outcome {
        check_memory("$bytes")?;
        Ok(Value::Binary(tag_bytes(tag.digits()).into()).into())
    }

    pub fn fragment(&mut self, resource: Resource) -> Outcome {
        decoded(resource.url().fragment().unwrap_or_default())
    }

    pub fn is_next(&mut self, current: Version, candidate: Version) -> Outcome {
        let current = current.levels();
        let is_next = candidate
            .levels()
            .split_last()
            .is_some_and(|(last, shared)| {
                current.starts_with(shared) && *last == current.get(shared.len()).unwrap_or(&0) + 1
            });
        Ok(self.answer(is_next))
    }

    pub fn levels(&mut self, version: Version) -> Outcome {
        check_memory("$levels")?;
        check_size(version.levels().len(), MAX_ITEMS, "$levels")?;
        Ok(version.value().each_item().collect())
    }

    pub fn next_version(&mut self, version: Version, level: Option<Discrete>) -> Outcome {
        check_memory("$nextVersion")?;
        const PROCEDURE: &str = "$nextVersion";
        let mut levels = version.levels().to_vec();
        let level = level.map_or(Ok(0), |level| level.within(0, levels.len() + 1, PROCEDURE))?;
        let level = if level == 0 { levels.len() } else { level };
        check_size(level, MAX_STRING_SIZE, PROCEDURE)?;
        levels.resize(level, 0);
        levels[level - 1] += 1;
        if levels[level - 1] >= MAX_EXACT_WHOLE as u64 {
            return Err(
                ExceptionKind::InvalidParameter.raised_by(PROCEDURE, "The version is too large.")
            );
        }
        Ok(version.derive(Value::Version(levels.into())))
    }

    pub fn path(&mut self, resource: Resource) -> Outcome {
        decoded(resource.url().path())
    }

    pub fn query(&mut self, resource: Resource) -> Outcome {
        decoded(resource.url().query().unwrap_or_default())
    }

    pub fn scheme(&mut self, resource: Resource) -> Outcome {
        Ok(Component::text(resource.url().scheme()))
    }
}

fn decoded(part: &str) -> Outcome {
    check_memory("$resource")?;
    Component::checked_text(&percent_decode_str(part).decode_utf8_lossy(), "$resource")
}

fn encoded(
    binary: &Binary,
    encoding: Encoding,
    levels: Option<Discrete>,
    procedure: &'static str,
) -> Outcome {
    check_memory(procedure)?;
    let levels = indentation(levels, procedure)?;
    let digits = encoding.encode(binary.bytes());
    check_size(digits.len(), MAX_STRING_SIZE, procedure)?;
    Component::checked_text(&wrap(&digits, levels), procedure)
}
