/* A file or standard input as a feed, unpacked if gzip or zstd has packed it. It asks for no
 * more than has arrived, so it suits a dialogue. A failure ends the program. */
#pragma once

#include "base/feed.h"

typedef struct input input;

/* Is called just before a read that may have to wait, and after it with the seconds that it took.
 */
typedef void wait_observer(void *self, bool is_waiting, double seconds);

/* `path` is "-" for standard input. */
input *input_open(const char *path, wait_observer *observer, void *self);
feed input_feed(input *in);

/* A packed file is read to its end first, where its checksum is. */
void input_close(input *in);
