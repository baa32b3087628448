#include "cli/input.h"

#include "cli/arguments.h"
#include "cli/process.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

enum { BLOCK = 1 << 16, GZIP_WINDOW = 16 + MAX_WBITS, ZSTD_WINDOW = 31, MOST_PACKED = 1 << 30 };

/* Fills some of `unpacked` from `raw`, and returns how much. */
typedef size_t unpacker(input *in);

struct input {
    const char *path;
    int descriptor;
    struct stat status;
    bool has_started, has_ended;
    byte_vec raw; /* the last piece of plain text, or all of the packed data */

    unpacker *unpack; /* NULL for plain text */
    size_t at;        /* in `raw` */
    bool is_inside;   /* a packed frame has begun and not ended */
    z_stream gzip;
    ZSTD_DStream *zstd;
    unsigned char unpacked[BLOCK];
};

static _Noreturn void fail_reading(const input *in, const char *why)
{
    fail("cannot read '%s': %s", in->path, why);
}

/* Appends to `raw`. Returns false at the end. */
static bool read_more(input *in)
{
    if (in->has_ended)
        return false;
    vec_reserve(&in->raw, (size_t)in->raw.size + BLOCK);
    process_set_waiting(!S_ISREG(in->status.st_mode));
    ssize_t count = 0;
    while ((count = read(in->descriptor, in->raw.data + in->raw.size, BLOCK)) < 0)
        if (errno != EINTR)
            fail_reading(in, strerror(errno));
    process_set_waiting(false);
    in->raw.size += (uint32_t)count;
    in->has_ended = !count;
    return count;
}

/* It reads on only while the input might still start so. */
static bool starts_with(input *in, const char *magic)
{
    size_t length = strlen(magic);
    while (!in->raw.size || !memcmp(in->raw.data, magic, MIN(length, in->raw.size)))
        if (in->raw.size >= length || !read_more(in))
            return in->raw.size >= length;
    return false;
}

static size_t unpack_gzip(input *in)
{
    z_stream *z = &in->gzip;
    if (!in->is_inside)
        (void)inflateReset(z);
    z->next_in = in->raw.data + in->at;
    z->avail_in = (uInt)(in->raw.size - in->at);
    z->next_out = in->unpacked;
    z->avail_out = BLOCK;
    int status = inflate(z, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
        fail("cannot read '%s': its gzip data is damaged (%s)", in->path,
             z->msg ? z->msg : zError(status));
    in->at = in->raw.size - z->avail_in;
    in->is_inside = status != Z_STREAM_END;
    return BLOCK - z->avail_out;
}

static size_t unpack_zstd(input *in)
{
    ZSTD_inBuffer from = {in->raw.data, in->raw.size, in->at};
    ZSTD_outBuffer to = {in->unpacked, BLOCK, 0};
    size_t status = ZSTD_decompressStream(in->zstd, &to, &from);
    if (ZSTD_isError(status))
        fail("cannot read '%s': its zstd data is damaged (%s)", in->path,
             ZSTD_getErrorName(status));
    in->at = from.pos;
    in->is_inside = status;
    return to.pos;
}

/* The size of the next piece in `unpacked`, or 0 at the end. */
static size_t unpack_piece(input *in)
{
    size_t count = 0;
    while (!count && (in->at < in->raw.size || in->is_inside)) {
        count = in->unpack(in);
        if (!count && in->is_inside && in->at == in->raw.size)
            fail_reading(in, "the packed data ends too early");
    }
    return count;
}

static unpacker *find_unpacker(input *in)
{
    if (starts_with(in, "\x1f\x8b")) {
        if (inflateInit2(&in->gzip, GZIP_WINDOW) != Z_OK)
            fail_reading(in, strerror(ENOMEM));
        return unpack_gzip;
    }
    /* The second is a frame to skip, as pzstd writes first. */
    if (starts_with(in, "\x28\xb5\x2f\xfd") || starts_with(in, "\x50\x2a\x4d\x18")) {
        if (!(in->zstd = ZSTD_createDStream()))
            fail_reading(in, strerror(ENOMEM));
        (void)ZSTD_DCtx_setParameter(in->zstd, ZSTD_d_windowLogMax, ZSTD_WINDOW);
        return unpack_zstd;
    }
    if (starts_with(in, "\xfd\x37zXZ") || starts_with(in, "BZh") || starts_with(in, "PK\3\4"))
        fail_reading(in, "it is packed with xz, bzip2 or zip; only gzip and zstd are read");
    return NULL;
}

/* The checksum comes last, so no part can be trusted until all has been unpacked once. */
static void check_packed(input *in)
{
    while (read_more(in))
        if (in->raw.size > MOST_PACKED)
            fail_reading(in, "it has more than 2^30 packed bytes; unpack it first");
    while (unpack_piece(in))
        continue;
    in->at = 0;
}

static size_t fetch(void *self, const char **piece)
{
    input *in = self;
    if (!in->has_started) {
        in->has_started = true;
        if ((in->unpack = find_unpacker(in)))
            check_packed(in);
    } else if (!in->unpack) {
        in->raw.size = 0;
        read_more(in);
    }
    *piece = (const char *)(in->unpack ? in->unpacked : in->raw.data);
    return in->unpack ? unpack_piece(in) : in->raw.size;
}

input *input_open(const char *path)
{
    input *in = NEW(input, 1);
    in->path = path;
    in->descriptor = strcmp(path, "-") ? open(path, O_RDONLY) : STDIN_FILENO;
    if (in->descriptor < 0 || fstat(in->descriptor, &in->status)) {
        const char *why = strerror(errno);
        text hint = {0};
        suggest_task(&hint, path);
        fail("cannot open '%s': %s%s", path, why, text_string(&hint));
    }
    return in;
}

void input_close(input *in)
{
    if (in->unpack == unpack_gzip)
        (void)inflateEnd(&in->gzip);
    ZSTD_freeDStream(in->zstd);
    if (in->descriptor != STDIN_FILENO)
        (void)close(in->descriptor);
    vec_clear(&in->raw);
    memory_free(in);
}

feed input_feed(input *in)
{
    return (feed){.fetch = fetch, .self = in};
}

bool input_is_terminal(const input *in)
{
    return isatty(in->descriptor);
}

bool input_is_file(const input *in, const char *path)
{
    struct stat other;
    return path && S_ISREG(in->status.st_mode) && !stat(path, &other) &&
           other.st_dev == in->status.st_dev && other.st_ino == in->status.st_ino;
}
