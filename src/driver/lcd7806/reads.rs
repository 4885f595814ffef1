//! Reading over the GU112x16's LCD bus.

use crate::Error;
use crate::driver::engine::EncoderOf;
use crate::driver::mode;
use crate::model::Model;
use crate::model::capability::LcdFamily;
use crate::modes::both_modes;
use crate::protocol::command::Command;
use crate::protocol::lcd7806::READ_TIME;
use crate::protocol::lcd7806::lcd::LcdStatus;
use crate::protocol::lcd7806::port::BridgeStatus;
use crate::protocol::{Checked, EncodePort};
use crate::transport::Register;
use crate::transport::kind::{Lcd, Reads, WideLcd};

both_modes!(
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D> {
        /// Sends the request that `encode` writes, waits until the module is idle, and reads
        /// `register` over the LCD bus. Recovery from any earlier fault comes first.
        pub(in crate::driver) async fn read_register(
            &mut self,
            register: Register,
            encode: impl FnOnce(&mut EncoderOf<M>, &mut Command) -> Checked,
        ) -> Result<u8, Error<T::Error>> {
            io!(self.command(&[], encode))?;
            io!(self.settle())?;
            self.engine.pacer.owe(READ_TIME, 0);
            io!(self.fetch(register))
        }
    }
);

both_modes!(
    /// # Reading the LCD status
    ///
    /// Only the GU112x16 has this, on an LCD bus that can read.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: LcdFamily,
        T::Kind: Lcd,
        T::Direction: Reads,
    {
        /// Waits for the last command to finish, and then reads the busy flag and the address
        /// counter.
        pub async fn read_lcd_status(&mut self) -> Result<LcdStatus, Error<T::Error>> {
            io!(self.read_register(Register::Instruction, |_, _| Ok(()))).map(LcdStatus)
        }
    }
);

both_modes!(
    /// # Reading LCD data and the bridges
    ///
    /// Only the GU112x16 has these, on an 8-bit LCD bus that can read.
    impl<M: Model, T: Transport, D: DelayNs> Vfd<M, T, D>
    where
        M::Firmware: LcdFamily,
        T::Kind: WideLcd,
        T::Direction: Reads,
    {
        /// Reads the byte at the LCD address counter, and advances the counter. The byte is a
        /// character code, or one row of a user character.
        pub async fn read_lcd_data(&mut self) -> Result<u8, Error<T::Error>> {
            io!(self.read_register(Register::Data, |encoder, out| {
                encoder.request_data(out);
                Ok(())
            }))
        }

        /// Reads the status of the bridge: the module's serial connector, working as an SPI master
        /// or a UART.
        pub async fn read_bridge_status(&mut self) -> Result<BridgeStatus, Error<T::Error>> {
            io!(self.read_register(Register::Data, |encoder, out| {
                encoder.request_port_status(out);
                Ok(())
            }))
            .map(BridgeStatus::from_bits_truncate)
        }

        /// Reads the byte that the SPI or UART bridge last received.
        pub async fn bridge_receive(&mut self) -> Result<u8, Error<T::Error>> {
            io!(self.read_register(Register::Data, |encoder, out| {
                encoder.request_port(out);
                Ok(())
            }))
        }
    }
);
