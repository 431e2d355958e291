//! A program in a snapshot. Its source goes with it, so that a restored run reports the same traps.

use super::{SnapshotReader, SnapshotWriter};
use crate::assembly::{Limit, SourceMap};
use crate::{BadFile, Image, Program, Segment};

pub(super) fn write(writer: &mut SnapshotWriter, program: &Program) {
    write_image(writer, program.image());
    write_source_map(writer, program.source_map());
}

/// The engine that loads it checks that it is a program of the machine.
pub(super) fn read(reader: &mut SnapshotReader<'_>) -> Result<Program, BadFile> {
    let (image, source_map) = (read_image(reader)?, read_source_map(reader)?);
    Ok(Program::assembled(image, source_map, [].into()))
}

fn write_image(writer: &mut SnapshotWriter, image: &Image) {
    writer.block(&image.code);
    writer.block(&image.data);
    writer.put(&image.entry);
    writer.option(image.title.as_deref(), SnapshotWriter::text);
    writer.list(&image.pools, |writer, pool| {
        writer.list(pool, |writer, item| writer.text(item));
    });
    writer.block(&image.framing);
    writer.list(&image.segments, |writer, segment| {
        writer.put(&segment.address);
        writer.block(&segment.bytes);
        writer.put(&segment.zeros);
    });
    writer.option(image.start.as_ref(), SnapshotWriter::put);
    writer.put(&image.memory_size);
}

fn read_image(reader: &mut SnapshotReader<'_>) -> Result<Image, BadFile> {
    Ok(Image {
        code: reader.block()?.into(),
        data: reader.block()?.into(),
        entry: reader.get()?,
        title: reader.option(SnapshotReader::text)?.map(Into::into),
        pools: reader.list(|reader| reader.list(|reader| Ok(reader.text()?.into())))?,
        framing: reader.block()?.into(),
        segments: reader.list(|reader| {
            Ok(Segment {
                address: reader.get()?,
                bytes: reader.block()?.into(),
                zeros: reader.get()?,
            })
        })?,
        start: reader.option(SnapshotReader::get)?,
        memory_size: reader.get()?,
    })
}

fn write_source_map(writer: &mut SnapshotWriter, map: &SourceMap) {
    writer.count(map.sources.texts().count());
    for (name, text) in map.sources.texts() {
        writer.text(name);
        writer.text(text);
    }
    let among_files = map.sources.positions_among_files();
    writer.list(&map.statements, |writer, (address, position)| {
        writer.put(&[*address, among_files(*position) as u32]);
    });
    writer.list(&map.labels, |writer, (address, name)| {
        writer.put(address);
        writer.text(name);
    });
    let names = [&map.other_names[..], &map.constants].concat();
    writer.list(&names, |writer, (name, value)| {
        writer.text(name);
        writer.put(&[*value as u64, (value >> 64) as u64]);
    });
    writer.put(&map.code_end);
    writer.option(map.code_ranges.as_deref(), |writer, ranges| {
        writer.list(ranges, |writer, it| writer.put(&[it.start, it.end]));
    });
}

fn read_source_map(reader: &mut SnapshotReader<'_>) -> Result<SourceMap, BadFile> {
    let mut map = SourceMap::default();
    for _ in 0..reader.count()? {
        let (name, text) = (reader.text()?, reader.text()?);
        Limit::Source.check(map.sources.text.len() + text.len())?;
        map.sources.push_file(name, text, None);
    }
    map.statements = reader.list(|it| Ok((it.get()?, it.get::<u32>()? as usize)))?;
    map.labels = reader.list(|it| Ok((it.get()?, it.text()?.into())))?;
    map.other_names = reader.list(|reader| {
        let (name, low, high) = (reader.text()?, reader.get::<u64>()?, reader.get::<i64>()?);
        Ok((name.into(), i128::from(high) << 64 | i128::from(low)))
    })?;
    map.code_end = reader.get()?;
    map.code_ranges = reader.option(|reader| reader.list(|it| Ok(it.get()?..it.get()?)))?;
    Ok(map)
}
