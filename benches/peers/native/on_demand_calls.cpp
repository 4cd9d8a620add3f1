// simdjson's On-Demand calls. Its front end is chosen when it is compiled, so this file is always built
// for the processor. Fields are asked for in the order of the document, which is its fastest way.

#include "simdjson.h"

using namespace simdjson;

#define INLINE_CALLEES __attribute__((flatten))

struct text {
    const char *start;
    size_t length;

    std::string_view view() const { return {start, length}; }
};

struct field {
    text key;
    bool is_string;
};

// Adds an integer, or the length of a decoded string.
static bool add(simdjson_result<ondemand::value> value, bool is_string, uint64_t *sum) {
    std::string_view string;
    uint64_t integer;
    if (is_string ? value.get(string) : value.get(integer)) {
        return false;
    }
    *sum += is_string ? string.size() : integer;
    return true;
}

extern "C" {

const char *od_kernel() { return SIMDJSON_STRINGIFY(SIMDJSON_BUILTIN_IMPLEMENTATION); }

ondemand::parser *od_new() { return new ondemand::parser; }

void od_free(ondemand::parser *parser) { delete parser; }

// Reads `/repository/full_name` and `/sender/id`.
INLINE_CALLEES bool od_event(ondemand::parser *parser, text padded, uint64_t *sum) {
    ondemand::document event;
    return !parser->iterate(padded.start, padded.length, padded.length + SIMDJSON_PADDING).get(event)
        && add(event.find_field("repository").find_field("full_name"), true, sum)
        && add(event.find_field("sender").find_field("id"), false, sum);
}

// Reads two fields of each element of the array at a pointer.
INLINE_CALLEES bool od_records(ondemand::parser *parser, text padded, text pointer,
                               const field *fields, uint64_t *sum) {
    ondemand::document document;
    ondemand::array records;
    if (parser->iterate(padded.start, padded.length, padded.length + SIMDJSON_PADDING).get(document)
        || (pointer.length ? document.at_pointer(pointer.view()).get(records) : document.get(records))) {
        return false;
    }
    const field first = fields[0], second = fields[1];
    for (auto element : records) {
        ondemand::object record;
        if (element.get(record) || !add(record.find_field(first.key.view()), first.is_string, sum)
            || !add(record.find_field(second.key.view()), second.is_string, sum)) {
            return false;
        }
    }
    return true;
}
}
