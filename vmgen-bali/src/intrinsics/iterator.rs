//! Walking through a sequence.

use super::Outcome;
use crate::component::{Cursor, Value, check_memory};
use crate::{Discrete, ExceptionKind, Iterator, Sequential, World};

impl World {
    pub fn has_next(&mut self, iterator: Iterator) -> Outcome {
        let cursor = iterator.cursor();
        Ok(self.answer(cursor.slot() < cursor.size()))
    }

    pub fn has_previous(&mut self, iterator: Iterator) -> Outcome {
        Ok(self.answer(iterator.cursor().slot() > 0))
    }

    pub fn iterator(&mut self, sequence: Sequential) -> Outcome {
        check_memory("$iterator")?;
        Ok(Value::Iterator(Cursor::over(sequence)?).into())
    }

    pub fn next(&mut self, iterator: Iterator) -> Outcome {
        Ok(iterator.cursor().step_forward().unwrap_or_default())
    }

    pub fn previous(&mut self, iterator: Iterator) -> Outcome {
        Ok(iterator.cursor().step_back().unwrap_or_default())
    }

    pub fn to_end(&mut self, iterator: Iterator) -> Outcome {
        iterator.cursor().move_to(usize::MAX);
        Ok(iterator.into())
    }

    pub fn to_slot(&mut self, iterator: Iterator, slot: Discrete) -> Outcome {
        let (cursor, slot) = (iterator.cursor(), slot.whole());
        if slot.is_nan() {
            return Err(ExceptionKind::ArgumentValue.raised_by("$toSlot", "The slot is undefined."));
        }
        cursor.move_to(if slot < 0.0 {
            cursor.size().saturating_sub((-slot) as usize - 1)
        } else {
            slot as usize
        });
        Ok(iterator.into())
    }

    pub fn to_start(&mut self, iterator: Iterator) -> Outcome {
        iterator.cursor().move_to(0);
        Ok(iterator.into())
    }
}
