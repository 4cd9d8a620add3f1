// The walk over cJSON's nodes, in C so that their layout comes from the installed header.

#include <cjson/cJSON.h>

#include "checksum.h"

static checksum walk(const cJSON *value) {
    const cJSON *child;
    checksum sum;
    switch (value->type & 0xff) {
    case cJSON_False:
        return sum_bool(false);
    case cJSON_True:
        return sum_bool(true);
    case cJSON_Number:
        return sum_number(value->valuedouble);
    case cJSON_String:
        return sum_string(value->valuestring, strlen(value->valuestring));
    case cJSON_Array:
        sum = sum_array();
        cJSON_ArrayForEach(child, value) {
            sum_add(&sum, walk(child));
        }
        return sum;
    case cJSON_Object:
        sum = sum_object();
        cJSON_ArrayForEach(child, value) {
            sum_add(&sum, sum_string(child->string, strlen(child->string)));
            sum_add(&sum, walk(child));
        }
        return sum;
    default:
        return sum_null();
    }
}

checksum cj_read(const cJSON *root) { return walk(root); }
