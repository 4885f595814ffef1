// Preloaded, it makes plain files answer as spidev, i2c-dev and a GPIO chip, and gives a
// pseudo-terminal a CTS line. What they are asked to do goes to devices.log, a line each.
// Every input is at the level that FAKE_LEVEL gives, and every byte read is 0. With FAKE_SLOW,
// inputs are at the other level for four looks of 1 ms each after an SPI transfer that ends in "8".
// The GPIO chips of /dev are the files of ./dev, and what a chip's file holds is its label. Chips speak
// only the version of the ABI that FAKE_ABI gives, and each request for a line goes to lines.log.
// With FAKE_LOOKS, the looks after each SPI transfer give the levels that it lists, such as "101".
// With FAKE_BROKEN, every transfer and every change of a line fails.
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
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
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

static unsigned line_of[1024];
static int slow_looks;
static const char *next_looks;

static FILE *diary(void) {
    static FILE *file;
    if (!file) setlinebuf(file = fopen("devices.log", "w"));
    return file;
}

static void note_bytes(const char *label, const uint8_t *bytes, unsigned len) {
    for (unsigned i = 0; bytes && i < len; i++) fprintf(diary(), "%s %u\n", label, bytes[i]);
}

DIR *opendir(const char *path) {
    DIR *(*real)(const char *) = dlsym(RTLD_NEXT, "opendir");
    return real(strcmp(path, "/dev") ? path : "dev");
}

int open64(const char *path, int flags, ...) {
    int (*real)(const char *, int, ...) = dlsym(RTLD_NEXT, "open64");
    return real(path + !strncmp(path, "/dev/gpiochip", 13), flags, 0666);
}

static struct gpiochip_info info_of(int chip) {
    struct gpiochip_info info = {"fake", "", 32};
    if (pread(chip, info.label, sizeof info.label - 1, 0) < 0) abort();
    return info;
}

// A line is a locked file, so that only one program has it.
static int take_line(int chip, unsigned line, int is_output, int is_high) {
    char name[32];
    sprintf(name, "line-%u", line);
    int fd = open(name, O_CREAT | O_RDWR, 0666);
    if (flock(fd, LOCK_EX | LOCK_NB)) return close(fd), errno = EBUSY, -1;
    FILE *log = fopen("lines.log", "a");
    fprintf(log, "%s %u %s\n", info_of(chip).label, line, !is_output ? "input" : is_high ? "high" : "low");
    fclose(log);
    line_of[fd] = line;
    return fd;
}

static int set_line(int fd, int is_high) {
    if (getenv("FAKE_BROKEN")) return errno = EIO, -1;
    fprintf(diary(), "%s %u\n", is_high ? "high" : "low", line_of[fd]);
    return 0;
}

static int look(int level) {
    if (next_looks && *next_looks) return *next_looks++ - '0';
    if (!slow_looks) return level;
    slow_looks--, usleep(1000);
    return !level;
}

int ioctl(int fd, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    int level = atoi(getenv("FAKE_LEVEL")), abi = atoi(getenv("FAKE_ABI"));

    if (_IOC_TYPE(request) == SPI_IOC_MAGIC && _IOC_NR(request) == 0) {
        if (getenv("FAKE_BROKEN")) return errno = EIO, -1;
        struct spi_ioc_transfer *part = argument;
        for (unsigned n = _IOC_SIZE(request) / sizeof *part; n--; part++) {
            note_bytes("spi", (uint8_t *)(uintptr_t)part->tx_buf, part->len);
            if (getenv("FAKE_SLOW") && part->tx_buf && part->len)
                slow_looks = ((uint8_t *)(uintptr_t)part->tx_buf)[part->len - 1] == '8' ? 4 : 0;
            next_looks = getenv("FAKE_LOOKS");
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
        return 0;
    case I2C_RDWR: {
        if (getenv("FAKE_BROKEN")) return errno = EIO, -1;
        struct i2c_rdwr_ioctl_data *transfer = argument;
        for (struct i2c_msg *part = transfer->msgs; part < transfer->msgs + transfer->nmsgs; part++) {
            if (part->flags & I2C_M_RD) memset(part->buf, 0, part->len);
            else if (part->addr == 0x38) note_bytes("i2c", part->buf, part->len);
        }
        return transfer->nmsgs;
    }
    case GPIO_GET_CHIPINFO_IOCTL:
        *(struct gpiochip_info *)argument = info_of(fd);
        return 0;
    case GPIO_GET_LINEHANDLE_IOCTL: {
        if (abi != 1) return errno = EINVAL, -1;
        struct gpiohandle_request *handle = argument;
        int is_output = handle->flags & GPIOHANDLE_REQUEST_OUTPUT;
        handle->fd = take_line(fd, handle->lineoffsets[0], is_output, handle->default_values[0]);
        return handle->fd < 0 ? -1 : 0;
    }
    case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
        return set_line(fd, *(uint8_t *)argument);
    case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
        *(uint8_t *)argument = look(level);
        return 0;
    case GPIO_V2_GET_LINE_IOCTL: {
        if (abi != 2) return errno = EINVAL, -1;
        struct gpio_v2_line_request *line = argument;
        struct gpio_v2_line_config_attribute *first = line->config.attrs;
        int is_high = line->config.num_attrs && first->attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES &&
                      first->attr.values & first->mask & 1;
        int is_output = line->config.flags & GPIO_V2_LINE_FLAG_OUTPUT;
        line->fd = take_line(fd, line->offsets[0], is_output, is_high);
        return line->fd < 0 ? -1 : 0;
    }
    case GPIO_V2_LINE_SET_VALUES_IOCTL: {
        struct gpio_v2_line_values *values = argument;
        return set_line(fd, values->bits & values->mask & 1);
    }
    case GPIO_V2_LINE_GET_VALUES_IOCTL: {
        struct gpio_v2_line_values *values = argument;
        values->bits = look(level) & values->mask;
        return 0;
    }
    case TIOCMGET:
        // A logic-level adapter's CTS is active when its pin is low.
        *(int *)argument = level ? 0 : TIOCM_CTS;
        return 0;
    }
    int (*real)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
    return real(fd, request, argument);
}
