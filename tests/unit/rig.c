#include "rig.h"

#include "sicp/codec.h"

static struct rig *current;
static struct config *builtin;
static bool traces;

bool rig_soaks(void)
{
    return text_equals(getenv("SICP2MQTT_SOAK"), "1");
}

const struct sicp_library *rig_library(void)
{
    struct error error;
    builtin = builtin ? builtin : config_parse("empty", "", 0, CONFIG_MODELS, &error);
    assert_non_null(builtin);
    return &builtin->library;
}

const struct sicp_model *rig_model(const char *name)
{
    return sicp_library_find(rig_library(), name, NULL);
}

static void on_changed(void *context, int id)
{
    struct rig *rig = context;
    rig->changes[id]++;
    rig->was_offline[id] |= chain_view(rig->chain, id).presence == CHAIN_OFFLINE;
}

static void on_completed(void *context, const struct chain_completion *completion)
{
    struct rig *rig = context;
    struct rig_result *result = completion->token;
    if (rig != current) {
        return;
    }
    result->completions++;
    result->at = rig->now;
    if (result->outcome == CHAIN_OK) {
        result->outcome = completion->outcome;
        text_format(result->explanation, sizeof result->explanation, "%s",
                    completion->explanation ? completion->explanation : "");
    }
    if (rig->on_completion) {
        rig->on_completion(rig, completion);
    }
}

static void on_notice(void *context, const struct notice *notice)
{
    struct rig *rig = context;
    text_append(&rig->notices, "%d: %s\n", notice->id, notice->text);
}

static bool is_safe_probe(const struct sicp_frame *request)
{
    return request->mode == SICP_READ && memcmp(request->data, "0000", SICP_DATA_SIZE) == 0 &&
           strstr("PWS MIS SGS VOS DIS TPS CTS FCD", request->command);
}

static void check_is_listed(struct rig *rig, const struct sicp_frame *request)
{
    const struct sicp_model *model =
        request->id > 0 ? chain_view(rig->chain, request->id).model : rig_library()->unidentified;
    const struct sicp_property *property = model ? sicp_decode_property(request, model) : NULL;
    bool listed = property && (request->mode == SICP_READ
                                   ? request->id != SICP_ID_WILDCARD
                                   : sicp_decode_value(request, property) != SICP_UNKNOWN);
    bool is_about_id = request->id == SICP_ID_ANY && text_equals(request->command, "SID");
    bool is_raw = request->id == rig->raw.id && request->mode == rig->raw.mode &&
                  text_equals(request->command, rig->raw.command);
    if (!listed && !is_about_id && !is_raw &&
        !(rig->mode == RIG_SCANNED && is_safe_probe(request))) {
        fail_msg("sent %s, which the model does not list", sicp_frame_format(request).text);
    }
}

static void on_frame(void *context, const struct sicp_frame *frame, bool sent)
{
    struct rig *rig = context;
    if (traces) {
        print_message("%.3f %c %s\n", usec_to_seconds(rig->now), sent ? '>' : '<',
                      sicp_frame_format(frame).text);
    }
    if (!sent) {
        rig->answered |=
            !sicp_frame_is_request(frame) &&
            (sicp_frame_concerns(frame, &rig->request) || frame->id == SICP_ID_WILDCARD);
        return;
    }
    /* Unanswered, a request holds the line at least until a prompt reply would have ended. */
    usec_t frames = rig->request.id == SICP_ID_WILDCARD ? 1 : 2;
    if (!rig->answered && rig->now - rig->request_at < frames * rig->sim->frame_time) {
        fail_msg("sent %s while another exchange was in flight", sicp_frame_format(frame).text);
    }
    check_is_listed(rig, frame);
    if (rig->on_request) {
        rig->on_request(rig, frame);
    }
    rig->request = *frame;
    rig->request_at = rig->now;
    rig->answered = false;
    text_append(&rig->sent, "%s ", sicp_frame_format(frame).text);
}

struct rig *rig_new(const char *displays)
{
    struct rig *old = current;
    struct rig *rig = current = memory_new(sizeof *rig);
    if (old) {
        chain_free(old->chain);
        free(old->sim);
        free(old->sent.data);
        free(old->notices.data);
        free(old);
    }
    struct error error;
    rig->settings = chain_default_settings(rig_library());
    rig->sim = sim_chain_new(rig->settings.baud, 1);
    rig->now = SECONDS(1000);
    traces = getenv("TRACE") != NULL;
    assert_true(!*displays || sim_chain_add(rig->sim, displays, rig_library(), &error));
    rig_forget(rig);
    return rig;
}

void rig_start(struct rig *rig, enum rig_mode mode)
{
    rig->mode = mode;
    rig->chain = chain_new(&rig->settings, (struct chain_listener){.context = rig,
                                                                   .changed = on_changed,
                                                                   .completed = on_completed,
                                                                   .notice = on_notice,
                                                                   .frame = on_frame});
    for (size_t i = 0; mode == RIG_CONFIGURED && i < rig->sim->panel_count; i++) {
        chain_add_display(rig->chain, rig->sim->panels[i].id, rig->sim->panels[i].model);
    }
    if (mode == RIG_SCANNED) {
        struct sicp_ids all = sicp_ids_all();
        chain_scan(rig->chain, &all, true);
    }
    chain_port_opened(rig->chain, rig->now);
}

struct rig *rig_settled(const char *displays)
{
    struct rig *rig = rig_new(displays);
    rig_start(rig, RIG_CONFIGURED);
    rig_run(rig, SECONDS(5) + SECONDS(3) * (usec_t)rig->sim->panel_count);
    rig_forget(rig);
    return rig;
}

void rig_step(struct rig *rig, usec_t limit)
{
    uint8_t bytes[256];
    if (chain_advance(rig->chain, rig->now, bytes)) {
        sim_chain_receive(rig->sim, bytes, SICP_FRAME_SIZE, rig->now);
    }
    assert_true(chain_deadline(rig->chain) > rig->now); /* or a real loop would spin */
    usec_t arrival = sim_chain_deadline(rig->sim);
    arrival = arrival == NEVER ? NEVER : usec_max(arrival + rig->adapter_latency, rig->now);
    rig->now = usec_min(usec_min(chain_deadline(rig->chain), arrival), limit);
    size_t count = rig->now == arrival ? sim_chain_pop(rig->sim, rig->now, bytes, sizeof bytes) : 0;
    if (count && chain_port_is_open(rig->chain)) {
        chain_receive(rig->chain, bytes, count, rig->now);
    }
    if (rig->after_step) {
        rig->after_step(rig);
    }
}

void rig_run(struct rig *rig, usec_t duration)
{
    for (usec_t end = rig->now + duration; rig->now < end;) {
        rig_step(rig, end);
    }
}

void rig_forget(struct rig *rig)
{
    rig->sent.length = 0;
    rig->notices.length = 0;
    text_append_bytes(&rig->sent, "", 0);
    text_append_bytes(&rig->notices, "", 0);
    memset(rig->changes, 0, sizeof rig->changes);
    memset(rig->was_offline, 0, sizeof rig->was_offline);
}

const char *rig_sim(struct rig *rig, const char *format, ...)
{
    static struct error answer;
    char line[128];
    va_list arguments;
    va_start(arguments, format);
    text_format_list(line, sizeof line, format, arguments);
    va_end(arguments);
    if (!sim_control(rig->sim, rig_library(), line, rig->now, &answer)) {
        fail_msg("%s: %s", line, answer.text);
    }
    return answer.text;
}

static const struct sicp_property *property_of(const struct rig *rig, int id, const char *name)
{
    const struct sicp_property *property =
        sicp_model_find(chain_view(rig->chain, id).model, name, NULL);
    assert_non_null(property);
    return property;
}

void rig_write(struct rig *rig, int id, const char *property, const char *value,
               struct rig_result *result)
{
    struct error error;
    struct chain_write write = {.property = property_of(rig, id, property)};
    write.value = sicp_value_parse(write.property, value, NULL, &error);
    assert_int_not_equal(write.value, SICP_UNKNOWN);
    chain_write(rig->chain, id, write, result, rig->now);
}

enum chain_outcome rig_set(struct rig *rig, int id, const char *property, const char *value)
{
    struct rig_result result = {0};
    rig_write(rig, id, property, value, &result);
    rig_until(rig, result.completions == 1, SECONDS(30));
    return result.outcome;
}

void rig_raw(struct rig *rig, const char *frame)
{
    struct rig_result result = {0};
    assert_true(sicp_frame_parse(frame, &rig->raw));
    chain_send_raw(rig->chain, &rig->raw, &result);
    rig_until(rig, result.completions == 1, SECONDS(10));
}

const char *rig_value(const struct rig *rig, int id, const char *property)
{
    static struct sicp_value_text text;
    int value = chain_value(rig->chain, id, property_of(rig, id, property));
    if (value == SICP_UNKNOWN) {
        return "null";
    }
    text = sicp_value_format(property_of(rig, id, property), value, NULL);
    return text.text;
}

bool rig_shows(const struct rig *rig, int id, const char *property, const char *value)
{
    return strcmp(rig_value(rig, id, property), value) == 0;
}

const char *rig_phase(const struct rig *rig, int id)
{
    const char *name = display_phase_name(chain_view(rig->chain, id).phase);
    return name ? name : "null";
}

bool rig_is_online(const struct rig *rig, int id)
{
    return chain_view(rig->chain, id).presence == CHAIN_ONLINE;
}

int rig_count_online(const struct rig *rig)
{
    int count = 0;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        count += rig_is_online(rig, id);
    }
    return count;
}

int rig_count(const struct text *text, const char *part)
{
    int count = 0;
    size_t length = strlen(part);
    for (size_t at = 0; at + length <= text->length; at++) {
        count += text->data[at] == *part && memcmp(text->data + at, part, length) == 0;
    }
    return count;
}

struct seed_range rig_seeds(const char *usual, const char *soak)
{
    const char *chosen = getenv("SEEDS");
    const char *otherwise = rig_soaks() ? soak : usual;
    char *rest = NULL;
    unsigned long first = strtoul(chosen ? chosen : otherwise, &rest, 10);
    return (struct seed_range){first, *rest ? strtoul(rest + 1, NULL, 10) : first};
}
