/* The event loop. It wakes at every tick, or with -DTICKLESS only when it has something to do. */
#include "board.h"
#include "bugs.h"
#include "tug.h"
#include "xbee.h"

static void run_events(void)
{
    for (enum event event; (event = event_next()) != EV_NONE;) {
        if (event == EV_BYTE_TIMEOUT)
            xbee_abandon_frame();
        else
            tug_run(event);
    }
}

int main(int argc, char **argv)
{
    bugs_choose(argc, argv);
    board_init();
    tug_init();
    for (;;) {
        for (int byte; (byte = board_uart_read()) >= 0; run_events())
            xbee_take_byte((uint8_t)byte);
        if (board_pair_button())
            event_post(EV_PAIR_BUTTON);
        timers_check();
        run_events();
#ifdef TICKLESS
        board_idle(timers_idle_ms());
#else
        board_idle(1);
#endif
    }
}
