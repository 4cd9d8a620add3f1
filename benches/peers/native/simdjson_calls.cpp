// simdjson's own DOM calls. The bridge in simdjson-sys does extra work, so it is not timed.

#include "checksum.h"
#include "simdjson.h"

using namespace simdjson;

static_assert(SIMDJSON_PADDING <= 64, "src/input.rs pads each text by 64 bytes");

// GCC leaves simdjson's accessors as calls unless told otherwise, which makes the walk far slower.
#define INLINE_CALLEES __attribute__((flatten))

INLINE_CALLEES static checksum walk(dom::element value) {
    switch (value.type()) {
    case dom::element_type::BOOL:
        return sum_bool(value.get_bool().value_unsafe());
    case dom::element_type::INT64:
        return sum_number(double(value.get_int64().value_unsafe()));
    case dom::element_type::UINT64:
        return sum_number(double(value.get_uint64().value_unsafe()));
    case dom::element_type::DOUBLE:
        return sum_number(value.get_double().value_unsafe());
    case dom::element_type::STRING: {
        std::string_view text = value.get_string().value_unsafe();
        return sum_string(text.data(), text.size());
    }
    case dom::element_type::ARRAY: {
        checksum sum = sum_array();
        dom::array elements = value.get_array().value_unsafe();
        for (dom::element element : elements) {
            sum_add(&sum, walk(element));
        }
        return sum;
    }
    case dom::element_type::OBJECT: {
        checksum sum = sum_object();
        dom::object members = value.get_object().value_unsafe();
        for (dom::key_value_pair member : members) {
            sum_add(&sum, sum_string(member.key.data(), member.key.size()));
            sum_add(&sum, walk(member.value));
        }
        return sum;
    }
    default:
        return sum_null();
    }
}

extern "C" {

const char *sj_version() { return SIMDJSON_VERSION; }

const char *sj_kernel() {
    static const std::string name = get_active_implementation()->name();
    return name.c_str();
}

dom::parser *sj_new() { return new dom::parser; }

// Null if this processor cannot run the kernel.
dom::parser *sj_new_with_kernel(const char *name) {
    const implementation *kernel = get_available_implementations()[name];
    if (!kernel || !kernel->supported_by_runtime_system()) {
        return nullptr;
    }
    // A parser keeps the kernel that was active when it first allocated.
    const implementation *usual = get_active_implementation();
    get_active_implementation() = kernel;
    auto parser = std::make_unique<dom::parser>();
    error_code error = parser->allocate(1024);
    get_active_implementation() = usual;
    return error ? nullptr : parser.release();
}

void sj_free(dom::parser *parser) { delete parser; }

INLINE_CALLEES bool sj_parse(dom::parser *parser, const uint8_t *padded, size_t length) {
    return !parser->parse(padded, length, /* realloc_if_needed */ false).error();
}

// Reads every value into `sum`, unless that is null.
INLINE_CALLEES bool sj_parse_many(dom::parser *parser, const uint8_t *padded, size_t length,
                                  size_t batch, checksum *sum) {
#ifdef SIMDJSON_THREADS_ENABLED
    parser->threaded = false;
#endif
    dom::document_stream stream;
    if (parser->parse_many(padded, length, batch).get(stream)) {
        return false;
    }
    for (auto document : stream) {
        if (document.error()) {
            return false;
        }
        if (sum) {
            sum_add(sum, walk(document.value_unsafe()));
        }
    }
    return true;
}

checksum sj_read(const dom::parser *parser) { return walk(parser->doc.root()); }

INLINE_CALLEES void sj_print(const dom::parser *parser,
                             void (*consume)(void *, const char *, size_t), void *context) {
    std::string json = to_string(parser->doc.root());
    consume(context, json.data(), json.size());
}
}
