//! Building a program from typed instructions, for compilers that target a machine.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::encoding::{self, EncodeError, Fields};
use super::image::{BadFile, Image, PoolDraft};
use super::layout::MAX_PASSES;
use super::program::Program;
use super::toolchain::Toolchain;

/// An instruction of some machine. Only `isa!` implements this, for its `Instruction` enum.
pub trait Encode {
    #[doc(hidden)]
    fn toolchain() -> &'static Toolchain;

    #[doc(hidden)]
    fn fields(&self) -> Fields;
}

/// A place in the code of the [`Builder`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(usize);

/// Why a [`Builder`] could not finish.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// An operand does not fit its instruction.
    #[error("instruction {index}: {error}")]
    #[non_exhaustive]
    Encode {
        /// How many instructions were pushed before it.
        index: usize,
        /// What does not fit.
        error: EncodeError,
    },
    /// A label was used, but never bound.
    #[error("{0:?} is used but never bound")]
    UnboundLabel(Label),
    /// A label was bound a second time.
    #[error("{0:?} is bound twice")]
    ReboundLabel(Label),
    /// There is no such pool, or it cannot hold the item.
    #[error("{0}")]
    Pool(String),
    /// Instructions keep changing their lengths as the labels move.
    #[error("the instructions' lengths do not settle")]
    Unsettled,
    /// The program does not fit the machine.
    #[error(transparent)]
    Image(#[from] BadFile),
}

/// Collects instructions, labels, data and pool items into a [`Program`].
///
/// No method fails but [`Self::finish`], which reports the first mistake.
pub struct Builder<I> {
    slots: Vec<Slot<I>>,
    /// For each label, how many instructions come before it.
    labels: Vec<Option<usize>>,
    start: Option<Label>,
    data: Vec<u8>,
    pools: Vec<PoolDraft<'static>>,
    error: Option<BuildError>,
}

enum Slot<I> {
    Ready(I),
    Waiting(Label, Box<dyn Fn(u32, u32) -> I>),
}

impl<I: Encode> Builder<I> {
    /// An empty program.
    pub fn new() -> Self {
        let toolchain = I::toolchain();
        Self {
            slots: Vec::new(),
            labels: Vec::new(),
            start: None,
            data: Vec::new(),
            pools: PoolDraft::all(toolchain.tables(), toolchain.host_hooks().pool_types),
            error: None,
        }
    }

    /// Appends an instruction.
    pub fn push(&mut self, instruction: I) {
        self.slots.push(Slot::Ready(instruction));
    }

    /// Appends an instruction that refers to a label, which may be bound later.
    ///
    /// `make` is given the label's address and the instruction's own. It may choose a short or a
    /// long instruction by them, and is called again until all addresses have settled.
    pub fn push_with(&mut self, label: Label, make: impl Fn(u32, u32) -> I + 'static) {
        self.slots.push(Slot::Waiting(label, Box::new(make)));
    }

    /// A new label, to be bound once.
    pub fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() - 1)
    }

    /// Makes a label stand for the next instruction.
    pub fn bind(&mut self, label: Label) {
        match self.labels.get_mut(label.0) {
            Some(place @ None) => *place = Some(self.slots.len()),
            Some(Some(_)) => self.fail(BuildError::ReboundLabel(label)),
            None => self.fail(BuildError::UnboundLabel(label)),
        }
    }

    /// Begins the run at a label rather than at the first instruction.
    pub fn start_at(&mut self, label: Label) {
        self.start = Some(label);
    }

    /// Appends to the data section, and gives the address of the first new byte.
    pub fn data(&mut self, bytes: &[u8]) -> u64 {
        let offset = self.data.len() as u64;
        self.data.extend_from_slice(bytes);
        let first_address = I::toolchain().tables().layout.data_address;
        first_address.saturating_add(offset)
    }

    /// The index of an item in the pool with this name. A new item goes at the pool's end.
    pub fn pool(&mut self, name: &str, item: &str) -> u32 {
        self.place_item(name, item).unwrap_or_else(|message| {
            self.fail(BuildError::Pool(message));
            0
        })
    }

    /// Gives every label its address, and encodes the instructions.
    ///
    /// # Errors
    ///
    /// With the first mistake in the calls so far.
    pub fn finish(self) -> Result<Program, BuildError> {
        if let Some(error) = self.error {
            return Err(error);
        }
        let first_address = I::toolchain().tables().layout.first_address;
        let mut addresses = alloc::vec![first_address; self.slots.len() + 1];
        for _ in 0..MAX_PASSES {
            let pass = self.encode_at(&addresses)?;
            if pass.addresses != addresses {
                addresses = pass.addresses;
                continue;
            }
            if let Some(error) = pass.misfit {
                return Err(error);
            }
            let start = self.start.map(|label| self.place_of(label)).transpose()?;
            let image = Image {
                code: pass.code,
                data: self.data,
                entry: addresses[start.unwrap_or(0)] - first_address,
                pools: self.pools.into_iter().map(PoolDraft::into_items).collect(),
                ..Image::default()
            };
            I::toolchain().verify(&image)?;
            return Ok(image.into());
        }
        Err(BuildError::Unsettled)
    }

    /// Encodes everything on a guess at each instruction's address.
    fn encode_at(&self, guess: &[u32]) -> Result<Pass, BuildError> {
        let tables = I::toolchain().tables();
        let mut address = tables.layout.first_address;
        let mut pass = Pass::default();
        pass.addresses.push(address);
        for (index, slot) in self.slots.iter().enumerate() {
            let fields = match slot {
                Slot::Ready(instruction) => instruction.fields(),
                Slot::Waiting(label, make) => {
                    make(guess[self.place_of(*label)?], guess[index]).fields()
                }
            };
            // What does not fit now may fit once the addresses are right.
            if let Err(error) = encoding::encode(tables, &fields, &mut pass.code) {
                let error = BuildError::Encode { index, error };
                pass.misfit.get_or_insert(error);
            }
            let length = encoding::encoded_length(tables, &fields);
            address = u32::try_from(u64::from(address) + tables.layout.addressing.extent(length))
                .map_err(|_| BadFile::code_too_large())?;
            pass.addresses.push(address);
        }
        Ok(pass)
    }

    fn place_of(&self, label: Label) -> Result<usize, BuildError> {
        let place = self.labels.get(label.0).copied().flatten();
        place.ok_or(BuildError::UnboundLabel(label))
    }

    fn place_item(&mut self, name: &str, item: &str) -> Result<u32, String> {
        let draft = self.pools.iter_mut().find(|draft| draft.pool.name == name);
        let draft = draft.ok_or_else(|| format!("there is no pool named `{name}`"))?;
        draft.mention(item)?;
        if draft.index_of(item).is_none() {
            draft.declare(item)?;
        }
        let index = draft.index_of(item).and_then(|it| u32::try_from(it).ok());
        index.ok_or_else(|| format!("the pool `{name}` is full"))
    }

    fn fail(&mut self, error: BuildError) {
        self.error.get_or_insert(error);
    }
}

#[derive(Default)]
struct Pass {
    code: Vec<u8>,
    /// Each instruction's address, and then that of the end.
    addresses: Vec<u32>,
    misfit: Option<BuildError>,
}

impl<I: Encode> Default for Builder<I> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I> fmt::Debug for Builder<I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Builder")
            .field("instructions", &self.slots.len())
            .field("labels", &self.labels.len())
            .finish_non_exhaustive()
    }
}
