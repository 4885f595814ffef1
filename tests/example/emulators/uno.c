/* Runs an ELF file on simavr's ATmega328P at 16 MHz, and tells what its UART sends in the lines
 * that mod.rs describes.
 *
 *     uno FILE MILLISECONDS
 */
#include <stdio.h>
#include <stdlib.h>

#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

static avr_t *chip;

static unsigned long long nanos(void) { return chip->cycle * 125 / 2; }

static void on_byte(avr_irq_t *irq, uint32_t byte, void *context) {
    printf("%llu uart %u\n", nanos(), byte);
}

static void log_errors(avr_t *avr, const int level, const char *format, va_list arguments) {
    if (level <= LOG_ERROR) vfprintf(stderr, format, arguments);
}

int main(int argc, char **argv) {
    static elf_firmware_t firmware;
    avr_global_logger_set(log_errors);
    if (argc != 3 || elf_read_firmware(argv[1], &firmware)) return EXIT_FAILURE;
    firmware.frequency = 16000000;
    chip = avr_make_mcu_by_name("atmega328p");
    avr_init(chip);
    avr_load_firmware(chip, &firmware);

    /* By default the UART prints what it sends, and sleeps in real time when it is polled. */
    uint32_t no_flags = 0;
    avr_ioctl(chip, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
    avr_irq_register_notify(avr_io_getirq(chip, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), on_byte, NULL);

    unsigned long long end = atoll(argv[2]) * 1000000;
    unsigned deepest = chip->ramend;
    while (nanos() < end) {
        uint8_t low = chip->data[R_SPL];
        if (avr_run(chip) != cpu_Running) return EXIT_FAILURE;
        /* The stack pointer's high byte is written first, so it is whole once the low one changes. */
        unsigned pointer = chip->data[R_SPH] << 8 | chip->data[R_SPL];
        if (chip->data[R_SPL] != low && pointer < deepest) deepest = pointer;
    }
    printf("%llu ram %u\n", nanos(), firmware.datasize + firmware.bsssize + chip->ramend - deepest);
    return EXIT_SUCCESS;
}
