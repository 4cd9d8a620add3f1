// yyjson's accessors are inline functions in its header. Called from Rust, each would be a real call.

#include <stdlib.h>

#include "checksum.h"
#include "yyjson.h"

static checksum walk(yyjson_val *value) {
    size_t index, count;
    yyjson_val *key, *child;
    checksum sum;
    switch (unsafe_yyjson_get_type(value)) {
    case YYJSON_TYPE_BOOL:
        return sum_bool(unsafe_yyjson_get_bool(value));
    case YYJSON_TYPE_NUM:
        return sum_number(unsafe_yyjson_get_num(value));
    case YYJSON_TYPE_RAW:
        // Only checks the raw-number variant, which takes no part in the timed walk.
        return sum_number(strtod(unsafe_yyjson_get_raw(value), NULL));
    case YYJSON_TYPE_STR:
        return sum_string(unsafe_yyjson_get_str(value), unsafe_yyjson_get_len(value));
    case YYJSON_TYPE_ARR:
        sum = sum_array();
        yyjson_arr_foreach(value, index, count, child) {
            sum_add(&sum, walk(child));
        }
        return sum;
    case YYJSON_TYPE_OBJ:
        sum = sum_object();
        yyjson_obj_foreach(value, index, count, key, child) {
            sum_add(&sum, sum_string(unsafe_yyjson_get_str(key), unsafe_yyjson_get_len(key)));
            sum_add(&sum, walk(child));
        }
        return sum;
    default:
        return sum_null();
    }
}

const char *yy_version(void) { return YYJSON_VERSION_STRING; }

// An allocator over one block that fits any document of this length. `free` releases both.
yyjson_alc *yy_new_pool(size_t length) {
    size_t size = yyjson_read_max_memory_usage(length, YYJSON_READ_NOFLAG);
    yyjson_alc *pool = malloc(sizeof *pool + size);
    if (pool) {
        yyjson_alc_pool_init(pool, pool + 1, size);
    }
    return pool;
}

// A null pool means the default allocator.
yyjson_doc *yy_parse(const char *text, size_t length, bool raw_numbers, const yyjson_alc *pool) {
    yyjson_read_flag flags = raw_numbers ? YYJSON_READ_NUMBER_AS_RAW : YYJSON_READ_NOFLAG;
    // The text is written to only under YYJSON_READ_INSITU.
    return yyjson_read_opts((char *)text, length, flags, pool, NULL);
}

void yy_free(yyjson_doc *doc) { yyjson_doc_free(doc); }

checksum yy_read(yyjson_doc *doc) { return walk(yyjson_doc_get_root(doc)); }

char *yy_print(const yyjson_doc *doc, bool indented, size_t *length) {
    return yyjson_write(doc, indented ? YYJSON_WRITE_PRETTY_TWO_SPACES : YYJSON_WRITE_NOFLAG, length);
}
