#include "cli/input.h"

#include "base/budget.h"
#include "cli/arguments.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

enum { BLOCK = 1 << 16, GZIP_WINDOW = 16 + MAX_WBITS, ZSTD_WINDOW = 31 };

typedef enum packing { PACKING_UNKNOWN, PACKING_NONE, PACKING_GZIP, PACKING_ZSTD } packing;

struct input {
    const char *path;
    int descriptor;
    bool is_file;
    wait_observer *observer;
    void *self;

    packing packing;
    z_stream gzip;
    ZSTD_DStream *zstd;
    bool is_inside; /* a packed frame has begun and not ended */

    /* Bytes: of the file, read from it so far, and given out so far. */
    uint64_t length, received, fetched;

    size_t at, size;
    unsigned char raw[BLOCK], unpacked[BLOCK];
};

static _Noreturn void fail_reading(const input *in, const char *why)
{
    fail("cannot read '%s': %s", in->path, why);
}

/* Returns false at the end. */
static bool read_more(input *in)
{
    if (in->at == in->size)
        in->at = in->size = 0;
    double started = budget_clock();
    if (!in->is_file)
        in->observer(in->self, true, 0);
    ssize_t count = 0;
    while ((count = read(in->descriptor, in->raw + in->size, BLOCK - in->size)) < 0)
        if (errno != EINTR)
            fail_reading(in, strerror(errno));
    if (!in->is_file)
        in->observer(in->self, false, budget_clock() - started);
    in->size += (size_t)count;
    in->received += (size_t)count;
    return count;
}

/* It reads on only while the input might still start so. */
static bool starts_with(input *in, const char *magic)
{
    size_t length = strlen(magic);
    while (!memcmp(in->raw, magic, MIN(length, in->size)))
        if (in->size >= length || !read_more(in))
            return in->size >= length;
    return false;
}

static packing find_packing(input *in)
{
    if (!read_more(in))
        return PACKING_NONE;
    if (starts_with(in, "\x1f\x8b")) {
        if (inflateInit2(&in->gzip, GZIP_WINDOW) != Z_OK)
            fail_reading(in, strerror(ENOMEM));
        return PACKING_GZIP;
    }
    /* The second is a frame to skip, as pzstd writes first. */
    if (starts_with(in, "\x28\xb5\x2f\xfd") || starts_with(in, "\x50\x2a\x4d\x18")) {
        if (!(in->zstd = ZSTD_createDStream()))
            fail_reading(in, strerror(ENOMEM));
        (void)ZSTD_DCtx_setParameter(in->zstd, ZSTD_d_windowLogMax, ZSTD_WINDOW);
        return PACKING_ZSTD;
    }
    if (starts_with(in, "\xfd\x37zXZ") || starts_with(in, "BZh") || starts_with(in, "PK\3\4"))
        fail_reading(in, "it is packed with xz, bzip2 or zip; only gzip and zstd are read");
    return PACKING_NONE;
}

static size_t unpack_gzip(input *in)
{
    z_stream *z = &in->gzip;
    z->next_in = in->raw + in->at;
    z->avail_in = (uInt)(in->size - in->at);
    z->next_out = in->unpacked;
    z->avail_out = BLOCK;
    int status = inflate(z, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
        fail("cannot read '%s': its gzip data is damaged (%s)", in->path, z->msg ? z->msg : "");
    in->at = in->size - z->avail_in;
    in->is_inside = status != Z_STREAM_END;
    if (!in->is_inside)
        (void)inflateReset(z);
    return BLOCK - z->avail_out;
}

static size_t unpack_zstd(input *in)
{
    ZSTD_inBuffer from = {in->raw, in->size, in->at};
    ZSTD_outBuffer to = {in->unpacked, BLOCK, 0};
    size_t status = ZSTD_decompressStream(in->zstd, &to, &from);
    if (ZSTD_isError(status))
        fail("cannot read '%s': its zstd data is damaged (%s)", in->path,
             ZSTD_getErrorName(status));
    in->at = from.pos;
    in->is_inside = status;
    return to.pos;
}

static size_t take_plain(input *in)
{
    in->at = in->size;
    return in->size;
}

static size_t fetch(void *self, const char **piece)
{
    static size_t (*const steps[])(input *) = {
        [PACKING_NONE] = take_plain, [PACKING_GZIP] = unpack_gzip, [PACKING_ZSTD] = unpack_zstd};
    input *in = self;
    if (in->packing == PACKING_UNKNOWN)
        in->packing = find_packing(in);
    *piece = (const char *)(in->packing == PACKING_NONE ? in->raw : in->unpacked);
    if (!in->size && !in->is_inside)
        return 0;
    for (;;) {
        size_t count = in->at < in->size || in->is_inside ? steps[in->packing](in) : 0;
        in->fetched += count;
        if (count)
            return count;
        if (in->at < in->size || read_more(in))
            continue;
        if (in->is_inside)
            fail_reading(in, "the packed data ends too early");
        return 0;
    }
}

/* The rest is taken to be packed as tightly as what came before. */
static double seconds_to_skip(const void *self)
{
    static const double seconds_a_byte[] = {
        [PACKING_NONE] = 1e-9, [PACKING_GZIP] = 6e-9, [PACKING_ZSTD] = 3e-9};
    const input *in = self;
    uint64_t used = in->received - (in->size - in->at);
    if (!used || used >= in->length)
        return 0;
    double bytes = (double)(in->length - used) * (double)in->fetched / (double)used;
    return bytes * seconds_a_byte[in->packing];
}

input *input_open(const char *path, wait_observer *observer, void *self)
{
    int descriptor = strcmp(path, "-") ? open(path, O_RDONLY) : STDIN_FILENO;
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status)) {
        const char *why = strerror(errno);
        text hint = {0};
        suggest_task(&hint, path);
        fail("cannot open '%s': %s%s", path, why, text_string(&hint));
    }
    input *in = NEW(input, 1);
    in->path = path;
    in->descriptor = descriptor;
    in->is_file = S_ISREG(status.st_mode);
    in->length = in->is_file ? (uint64_t)status.st_size : 0;
    in->observer = observer;
    in->self = self;
    return in;
}

feed input_feed(input *in)
{
    return (feed){.fetch = fetch, .seconds_to_skip = seconds_to_skip, .self = in};
}

void input_close(input *in)
{
    const char *rest = NULL;
    while (in->is_file && in->packing > PACKING_NONE && fetch(in, &rest))
        continue;
    if (in->packing == PACKING_GZIP)
        (void)inflateEnd(&in->gzip);
    ZSTD_freeDStream(in->zstd);
    if (in->descriptor != STDIN_FILENO)
        (void)close(in->descriptor);
    memory_free(in);
}
