#include "cli/input.h"

#include "base/budget.h"
#include "cli/arguments.h"

#include <errno.h>
#include <fcntl.h>
#include <isa-l/igzip_lib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>

enum { BLOCK = 1 << 16, ZSTD_WINDOW = 31, LONG_STREAM = 64 << 20 };

typedef enum packing { PACKING_UNKNOWN, PACKING_NONE, PACKING_GZIP, PACKING_ZSTD } packing;

struct input {
    const char *path;
    int descriptor;
    bool is_file;
    wait_observer *observer;
    void *self;

    packing packing;
    struct inflate_state gzip;
    struct isal_gzip_header gzip_header;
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
    if (starts_with(in, "\x1f\x8b"))
        return PACKING_GZIP;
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
    struct inflate_state *z = &in->gzip;
    if (!in->is_inside) {
        isal_inflate_init(z);
        isal_gzip_header_init(&in->gzip_header);
    }
    z->next_in = in->raw + in->at;
    z->avail_in = (uint32_t)(in->size - in->at);
    z->next_out = in->unpacked;
    z->avail_out = BLOCK;
    /* The header is read apart, as `isal_inflate` loses its place in one that comes in pieces. */
    int status = z->crc_flag ? isal_inflate(z) : isal_read_gzip_header(z, &in->gzip_header);
    if (status < 0)
        fail_reading(in, "its gzip data is damaged");
    if (status == ISAL_DECOMP_OK)
        z->crc_flag = ISAL_GZIP_NO_HDR_VER;
    in->at = in->size - z->avail_in;
    in->is_inside = z->block_state != ISAL_BLOCK_FINISH;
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

/* The rest is taken to be packed as tightly as what came before. A pipe that was found well filled
 * is taken to hold a long script, and any other a dialogue. The rates allow for a busy machine. */
static double seconds_to_skip(const void *self)
{
    static const double seconds_a_byte[] = {
        [PACKING_NONE] = 2e-9, [PACKING_GZIP] = 5e-9, [PACKING_ZSTD] = 5e-9};
    const input *in = self;
    if (!in->is_file)
        return in->size > BLOCK / 2 ? LONG_STREAM * seconds_a_byte[in->packing] : 0;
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
    ZSTD_freeDStream(in->zstd);
    if (in->descriptor != STDIN_FILENO)
        (void)close(in->descriptor);
    memory_free(in);
}
