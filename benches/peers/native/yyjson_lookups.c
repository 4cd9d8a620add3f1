// Loops of yyjson's lookups. yyjson-sys is built without JSON Pointer, so this file has a private copy of
// the library, less its reader and writer.

#define yyjson_api static __attribute__((unused))
#define YYJSON_DISABLE_READER 1
#define YYJSON_DISABLE_WRITER 1
#include "yyjson.c"

// A key or a pointer, and the value to start from.
typedef struct {
    yyjson_val *from;
    const char *text;
    size_t length;
} lookup;

yyjson_val *yy_at(yyjson_doc *doc, const char *pointer, size_t length) {
    return yyjson_doc_ptr_getn(doc, pointer, length);
}

// These two store what each lookup finds.
void yy_get_each(const lookup *lookups, size_t count, yyjson_val **found) {
    for (const lookup *at = lookups; at < lookups + count; at++) {
        *found++ = yyjson_obj_getn(at->from, at->text, at->length);
    }
}

void yy_pointer_each(const lookup *lookups, size_t count, yyjson_val **found) {
    for (const lookup *at = lookups; at < lookups + count; at++) {
        *found++ = yyjson_ptr_getn(at->from, at->text, at->length);
    }
}

bool yy_is_string(yyjson_val *value) { return yyjson_is_str(value); }
