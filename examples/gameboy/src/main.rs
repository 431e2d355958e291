//! `gameboy ROM` runs a cartridge with no button pressed, and prints what it sends to the serial
//! port.

use std::error::Error;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use gameboy::{Cartridge, GameBoy, HEIGHT, Screen, WIDTH};
use vmgen::Status;

const FAILED: u8 = 1;
const REFUSED: u8 = 2;

/// Run a Game Boy ROM, and print what it sends to the serial port
#[derive(Parser)]
struct Arguments {
    /// The ROM of a plain or an MBC1 cartridge
    rom: PathBuf,
    /// How long to run, at about 60 frames to the console's second
    #[arg(long, value_name = "N", default_value_t = 3600)]
    frames: u64,
    /// Save the last whole picture
    #[arg(long, value_name = "FILE.png")]
    screenshot: Option<PathBuf>,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let cartridge = match read_cartridge(&arguments.rom) {
        Ok(cartridge) => cartridge,
        Err(cause) => return report(&arguments.rom, cause, REFUSED),
    };
    if !cartridge.has_valid_checksum() {
        let rom = arguments.rom.display();
        eprintln!("warning: {rom}: the header's checksum is wrong, so a console would not start");
    }
    let mut machine = gameboy::power_on(cartridge);
    let mut status = match run(&mut machine, arguments.frames) {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => report(&arguments.rom, cause, FAILED),
    };
    if let Some(path) = &arguments.screenshot
        && let Err(cause) = save_screenshot(machine.host().screen(), path)
    {
        status = report(path, cause, REFUSED);
    }
    status
}

fn report(path: &Path, cause: impl Display, status: u8) -> ExitCode {
    eprintln!("error: {}: {cause}", path.display());
    ExitCode::from(status)
}

fn read_cartridge(path: &Path) -> Result<Cartridge, Box<dyn Error>> {
    let mut bytes = Vec::new();
    let limit = Cartridge::MOST_BYTES as u64 + 1;
    File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(Cartridge::new(bytes)?)
}

fn run(machine: &mut GameBoy, frames: u64) -> Result<(), Box<dyn Error>> {
    for _ in 0..frames {
        let status = gameboy::run_frame(machine);
        print(&machine.host_mut().take_serial_output())?;
        if status? == Status::Finished {
            break;
        }
    }
    Ok(())
}

/// The run goes on if nobody reads its output, since a screenshot may still be wanted.
fn print(bytes: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

fn save_screenshot(screen: &Screen, path: &Path) -> Result<(), Box<dyn Error>> {
    let shades = screen.as_flattened().iter();
    let greys: Vec<u8> = shades.map(|shade| 0xFF - 0x55 * shade).collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, WIDTH as u32, HEIGHT as u32);
    encoder.set_color(png::ColorType::Grayscale);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&greys)?;
    writer.finish()?;
    Ok(fs::write(path, file)?)
}
