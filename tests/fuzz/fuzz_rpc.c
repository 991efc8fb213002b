/* Any line from a client, through all that the daemon does with it short of the work itself. */
#include "daemon/order.h"
#include "daemon/rpc.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void assert_nothing_local_is_set(const bc_settings *settings)
{
    static const char *const keys[] = {"arrivals.file", "database.path", "daemon.publish_command",
                                       "daemon.published", "daemon.max_request_cost"};
    for (size_t i = 0; i < BC_COUNT(keys); i++)
        assert(!bc_settings_given(settings, keys[i]));
}

static void check_order(const bc_order *order, const json_t *params)
{
    bool overridden = json_object_size(json_object_get(params, "set")) > 0;
    assert(order->scenario ? strcmp(order->scenario, "baseline") != 0 : !overridden);
    assert_nothing_local_is_set(order->settings);
    for (bc_scope scope = BC_SCOPE_SITE; scope <= BC_SCOPE_GROUP; scope++) {
        bc_strings names = bc_settings_scope_names(order->settings, scope);
        for (int i = 0; i < names.count; i++) {
            bc_settings *scoped = bc_settings_scoped(order->settings, scope, names.items[i]);
            assert_nothing_local_is_set(scoped);
            bc_settings_free(scoped);
        }
        bc_strings_free(&names);
    }
}

static void take_order(bc_rpc_request *request)
{
    bc_site_sizes sizes = {{(char *[]){"North", "South"}, 2}, (bc_site_size[]){{0, 0}, {500, 12}}};
    bc_settings *settings = bc_settings_new();
    bc_order order;
    if (bc_order_read(&order, request, settings, &request->error)) {
        check_order(&order, request->params);
        bc_order_check_cost(&order, &sizes, &request->error);
    }
    bc_settings_free(order.settings);
    bc_settings_free(settings);
}

static void assert_one_line_of_json(char *response)
{
    /* An id is echoed digit for digit, and may be too large for Jansson's integers. */
    json_t *parsed = json_loads(response, JSON_DECODE_INT_AS_REAL, NULL);
    assert(parsed && !strchr(response, '\n'));
    json_decref(parsed);
    free(response);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    bc_rpc_message message = bc_rpc_parse((const char *)data, size);
    assert(message.count >= 1 && message.count <= BC_RPC_MAX_BATCH);
    for (int i = 0; i < message.count; i++) {
        bc_rpc_request *request = &message.requests[i];
        if (!request->refusal &&
            (request->method == BC_RPC_FORECAST || request->method == BC_RPC_ROOM))
            take_order(request);
        if (request->id)
            assert_one_line_of_json(
                bc_rpc_error(request->id, request->refusal, request->error.message, NULL));
    }
    bc_rpc_message_free(&message);
    return 0;
}
