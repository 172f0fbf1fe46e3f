/* The board in xbeesim's virtual time. No other file knows of the simulator. */
#include "board.h"

#include <string.h>
#include <xbeesim.h>

void board_init(void)
{
    xbeesim_uart_set_baud(9600);
}

uint16_t board_address(void)
{
    return xbeesim_address();
}

uint32_t board_millis(void)
{
    return (uint32_t)(xbeesim_now_us() / 1000);
}

void board_idle(uint16_t ticks)
{
    xbeesim_sleep_until((xbeesim_now_us() / 1000 + ticks) * 1000);
}

int board_uart_read(void)
{
    return xbeesim_uart_read();
}

void board_uart_write(uint8_t byte)
{
    xbeesim_uart_write(&byte, 1);
}

bool board_pair_button(void)
{
    const char *action = xbeesim_next_action();
    return action && strcmp(action, "pair") == 0;
}

void board_set_motors(int8_t left, int8_t right)
{
    static int8_t shown_left, shown_right;
    if (left != shown_left || right != shown_right)
        xbeesim_note("motors %d %d", left, right);
    shown_left = left;
    shown_right = right;
}
