/* A file or standard input as a feed. Plain text is taken as it arrives, so it suits a dialogue.
 * What gzip or zstd has packed is read to its end, and checked, before any of it is given out. A
 * failure ends the program. */
#pragma once

#include "base/feed.h"

typedef struct input input;

/* `path` is "-" for standard input. */
input *input_open(const char *path);
void input_close(input *in);

feed input_feed(input *in);

/* Whether a person types it. */
bool input_is_terminal(const input *in);

/* Whether it is the regular file at `path`, which may be NULL. */
bool input_is_file(const input *in, const char *path);
