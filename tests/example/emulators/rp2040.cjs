// Runs an ELF file on an emulated RP2040, wired as in examples/firmware/rp2040, and tells what its
// pins do in the lines that mod.rs describes.
//
//     node rp2040.cjs FILE MILLISECONDS

const fs = require("node:fs");
const { ConsoleLogger, GPIOPinState, LogLevel, RP2040 } = require("rp2040js");

const [SELECT, MB, RESET] = [17, 20, 21];
const FLASH = 0x1000_0000;
const VECTOR_TABLE = FLASH + 0x100;
const SEV = 0xbf40;

const chip = new RP2040();
const { clock, core, gpio } = chip;
chip.logger = new ConsoleLogger(LogLevel.Error, true);

function tell(event) {
  fs.writeSync(1, `${Math.round(clock.nanos)} ${event}\n`);
}

/** There is no boot ROM, so it starts where the second boot stage would end. */
function load(elf) {
  const [table, entrySize, entries] = [elf.readUInt32LE(28), elf.readUInt16LE(42), elf.readUInt16LE(44)];
  for (let entry = table; entry < table + entries * entrySize; entry += entrySize) {
    const [type, offset, address, size] = [0, 4, 12, 16].map((field) => elf.readUInt32LE(entry + field));
    if (type === 1 && size > 0) chip.flash.set(elf.subarray(offset, offset + size), address - FLASH);
  }
  core.VTOR = VECTOR_TABLE;
  core.reset();
}

function wireSpi(spi) {
  const checkSelected = () => {
    if (gpio[SELECT].value !== GPIOPinState.Low) throw new Error("/SS is not low for a whole byte");
  };
  const byteEnd = clock.createAlarm(() => {
    checkSelected();
    spi.completeTransmit(0);
  });
  spi.onTransmit = (byte) => {
    checkSelected();
    tell(`spi ${byte}`);
    byteEnd.schedule(8e9 / spi.clockFrequency);
  };
}

function wireControlLines() {
  gpio[RESET].addListener((state) => tell(`reset ${Number(state !== GPIOPinState.Low)}`));
  Object.defineProperty(gpio[MB], "inputValue", {
    get() {
      const level = Buffer.alloc(1);
      tell("mb");
      fs.readSync(0, level);
      return level[0] === 1;
    },
  });
}

function runUntil(nanos) {
  while (clock.nanos < nanos) {
    if (core.waiting) {
      clock.tick(clock.nextAlarm ? clock.nanosToNextAlarm : nanos);
    } else {
      // rp2040js ignores SEV, by which Embassy's executor keeps itself awake.
      if (chip.readUint16(core.PC) === SEV) core.eventRegistered = true;
      clock.tick((core.executeInstruction() * 1e9) / chip.clkSys);
    }
  }
}

const [file, milliseconds] = process.argv.slice(2);
load(fs.readFileSync(file));
wireSpi(chip.spi[0]);
wireControlLines();
runUntil(milliseconds * 1e6);
