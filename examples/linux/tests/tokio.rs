//! The async driver in a task of Tokio's, which must be `Send`.

use std::time::Duration;

use embedded_graphics::prelude::*;
use embedded_io_adapters::tokio_1::FromTokio;
use noritake_vfd::{AsyncVfd, model::Gu126x64, transport::Uart};
use tokio::io::AsyncReadExt;

struct Sleep;

impl embedded_hal_async::delay::DelayNs for Sleep {
    async fn delay_ns(&mut self, ns: u32) {
        tokio::time::sleep(Duration::from_nanos(ns.into())).await;
    }
}

#[tokio::test(start_paused = true)]
async fn a_spawned_task_flushes_and_writes_text() -> anyhow::Result<()> {
    let (port, mut module_end) = tokio::io::duplex(65_536);
    let degrees = 21;
    let task = tokio::spawn(async move {
        let link = Uart::new(FromTokio::new(port), 19_200);
        let mut vfd = AsyncVfd::new(Gu126x64, link, Sleep).init().await?;
        vfd.flush(&mut Gu126x64::canvas()).await?;

        let mut line = vfd.text_at(Point::new(0, 7));
        let written = write!(line, "{degrees} °C");
        anyhow::Ok(written.await?)
    });
    task.await??;

    let mut sent = Vec::new();
    module_end.read_to_end(&mut sent).await?;
    assert!(sent.ends_with(b"\x10\x00\x0721 \xA0C"), "{sent:02X?}");
    Ok(())
}
