/* Shows how a run goes, and stops it on a signal. */
#include "cli.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static const double TERMINAL_PAUSE = 0.2; /* seconds between lines: lively, and still legible */
/* A log's pauses grow with the run between these, so a night leaves about a hundred lines. */
static const double LEAST_LOG_PAUSE = 10, MOST_LOG_PAUSE = 600;

static volatile sig_atomic_t told_to_stop;

static void on_signal(int number)
{
    (void)number;
    told_to_stop = 1;
}

/* mpirun passes SIGUSR1 on and then waits, whereas it follows SIGTERM with SIGKILL in a second. */
void catch_signals(void)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1};
    for (size_t k = 0; k < sizeof signals / sizeof *signals; k++) {
        struct sigaction before, action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
        sigemptyset(&action.sa_mask);
        sigaction(signals[k], NULL, &before);
        bool under_nohup = signals[k] == SIGHUP && before.sa_handler == SIG_IGN;
        if (!under_nohup) sigaction(signals[k], &action, NULL);
    }
    signal(SIGPIPE, SIG_IGN); /* a reader of the log that goes away should not end the run */
}

static double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void erase(progress *state)
{
    if (state->on_line) fputs("\r\033[K", state->asked->err);
    state->on_line = false;
}

static void print_warnings(progress *state, const slv_info *info)
{
    const char *news = info->warnings + state->warned;
    if (!*news) return;
    erase(state);
    print_text(state->asked->err, news, 0);
    state->warned += strlen(news);
}

/* 0 unless the stream is a terminal that can redraw a line. */
static int terminal_width(FILE *stream)
{
    const char *kind = getenv("TERM");
    if (!isatty(fileno(stream)) || (kind && strcmp(kind, "dumb") == 0)) return 0;
    struct winsize size = {0};
    ioctl(fileno(stream), TIOCGWINSZ, &size);
    return size.ws_col ? size.ws_col : 80;
}

static void show(progress *state, const slv_info *info, double elapsed)
{
    double steps = (double)(info->steps - state->first_step);
    double done = (info->time - state->first_time) / (info->end - state->first_time);
    double overall = info->time / info->end;
    if (info->max_steps > 0) {
        done = fmax(done, steps / (double)(info->max_steps - state->first_step));
        overall = fmax(overall, (double)info->steps / (double)info->max_steps);
    }
    char line[160];
    snprintf(line, sizeof line,
             "%3.0f%%  t = %.5g of %.5g  step %" PRId64 "  %.*f steps/s  %s left",
             floor(100 * overall), info->time, info->end, info->steps, steps < 10 * elapsed ? 2 : 0,
             steps / elapsed, duration(elapsed * (1 - done) / done).text);
    if (state->columns)
        fprintf(state->asked->err, "\r%.*s\033[K", state->columns - 1, line);
    else
        fprintf(state->asked->err, "%s\n", line);
    state->on_line = state->columns > 0;
}

int follow(slv_solver *solver, void *data)
{
    progress *state = data;
    const slv_info *info = slv_solver_info(solver);
    double now = clock_seconds();
    if (!state->started)
        *state = (progress){.asked = state->asked,
                            .silent_about_warnings = state->silent_about_warnings,
                            .started = true,
                            .columns = terminal_width(state->asked->err),
                            .start = now,
                            .shown = now,
                            .first_time = info->time,
                            .first_step = info->steps};
    if (!state->silent_about_warnings) print_warnings(state, info);
    double elapsed = now - state->start;
    double pause =
        state->columns ? TERMINAL_PAUSE : fmin(fmax(elapsed / 4, LEAST_LOG_PAUSE), MOST_LOG_PAUSE);
    if (info->finished) {
        erase(state);
        state->started = false; /* another solver may follow */
    } else if (now - state->shown >= pause && !(state->asked->given & FLAG_QUIET) &&
               info->time > state->first_time) {
        show(state, info, elapsed);
        state->shown = now;
    }
    return told_to_stop;
}

void stop_following(progress *state, slv_solver *solver)
{
    erase(state);
    if (solver) print_warnings(state, slv_solver_info(solver));
}
