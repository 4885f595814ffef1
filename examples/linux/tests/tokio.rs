//! Checks that the async driver runs in a Tokio task, which must be `Send`.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use embedded_graphics::prelude::*;
use embedded_io_adapters::tokio_1::FromTokio;
use noritake_vfd::{AsyncVfd, model::Gu126x64, transport::Uart};
use tokio::io::AsyncReadExt;
use tokio::time::timeout;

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

/// A serial port that is always full, so that the driver sleeps in the middle of a write.
struct Full;

impl tokio::io::AsyncWrite for Full {
    fn poll_write(self: Pin<&mut Self>, _: &mut Context<'_>, _: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(Err(io::ErrorKind::Interrupted.into()))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}

#[test]
fn a_future_may_outlive_its_runtime() -> anyhow::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let link = Uart::new(FromTokio::new(Full), 19_200);
    let mut vfd = AsyncVfd::new(Gu126x64, link, Sleep).assume_idle();
    let mut clear = Box::pin(vfd.clear());
    let raced = runtime.block_on(async { timeout(Duration::from_millis(5), &mut clear).await });
    assert!(raced.is_err(), "it is to be asleep inside a write");
    drop(runtime);
    drop(clear);
    Ok(())
}
