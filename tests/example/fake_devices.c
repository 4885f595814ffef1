// Preloaded, it makes plain files answer as spidev, i2c-dev and a GPIO chip, and gives a
// pseudo-terminal a CTS line. What they are asked to do goes to devices.log, a line each.
// Every input is at the level that FAKE_LEVEL gives, and every byte read is 0. With FAKE_SLOW,
// inputs are at the other level for four looks of 1 ms each after an SPI transfer that ends in "8".
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static unsigned line_of[1024];
static int slow_looks;

static FILE *diary(void) {
    static FILE *file;
    if (!file) setlinebuf(file = fopen("devices.log", "w"));
    return file;
}

static void note_bytes(const char *label, const uint8_t *bytes, unsigned len) {
    for (unsigned i = 0; bytes && i < len; i++) fprintf(diary(), "%s %u\n", label, bytes[i]);
}

int ioctl(int fd, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    int level = atoi(getenv("FAKE_LEVEL"));

    if (_IOC_TYPE(request) == SPI_IOC_MAGIC && _IOC_NR(request) == 0) {
        struct spi_ioc_transfer *part = argument;
        for (unsigned n = _IOC_SIZE(request) / sizeof *part; n--; part++) {
            note_bytes("spi", (uint8_t *)(uintptr_t)part->tx_buf, part->len);
            if (getenv("FAKE_SLOW") && part->tx_buf && part->len)
                slow_looks = ((uint8_t *)(uintptr_t)part->tx_buf)[part->len - 1] == '8' ? 4 : 0;
            if (part->rx_buf) memset((void *)(uintptr_t)part->rx_buf, 0, part->len);
        }
        return 0;
    }
    switch ((unsigned)request) {
    case SPI_IOC_WR_MODE:
        note_bytes("mode", argument, 1);
        return 0;
    case SPI_IOC_WR_MAX_SPEED_HZ:
        fprintf(diary(), "speed %u\n", *(uint32_t *)argument);
        return 0;
    case SPI_IOC_WR_BITS_PER_WORD:
    case I2C_SLAVE:
    case I2C_SLAVE_FORCE:
    case I2C_PEC:
    case GPIO_GET_LINEINFO_IOCTL:
        return 0;
    case I2C_RDWR: {
        struct i2c_rdwr_ioctl_data *transfer = argument;
        for (struct i2c_msg *part = transfer->msgs; part < transfer->msgs + transfer->nmsgs; part++) {
            if (part->flags & I2C_M_RD) memset(part->buf, 0, part->len);
            else if (part->addr == 0x38) note_bytes("i2c", part->buf, part->len);
        }
        return transfer->nmsgs;
    }
    case GPIO_GET_CHIPINFO_IOCTL:
        *(struct gpiochip_info *)argument = (struct gpiochip_info){"fake", "fake", 32};
        return 0;
    case GPIO_GET_LINEHANDLE_IOCTL: {
        struct gpiohandle_request *handle = argument;
        handle->fd = fcntl(fd, F_DUPFD, 0);
        line_of[handle->fd] = handle->lineoffsets[0];
        return 0;
    }
    case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
        fprintf(diary(), "%s %u\n", *(uint8_t *)argument ? "high" : "low", line_of[fd]);
        return 0;
    case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
        *(uint8_t *)argument = slow_looks ? !level : level;
        if (slow_looks) slow_looks--, usleep(1000);
        return 0;
    case TIOCMGET:
        // A logic-level adapter's CTS is active when its pin is low.
        *(int *)argument = level ? 0 : TIOCM_CTS;
        return 0;
    }
    int (*real)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
    return real(fd, request, argument);
}
