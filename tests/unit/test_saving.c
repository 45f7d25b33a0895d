/* Saving a whole text: masks, versions, the remote policy, and what a save leaves on the disk. */
#include "editor_fixture.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/ptrace.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define LOGIN "mqtt:\n  url: mqtt://a\n  username: me\n  password: s3cret\n"

static const char *with_port(const char *port)
{
    return arena_format(&fixture.arena, "chains: {port: '%s'}\n", port);
}

TEST(a_secret_is_masked_and_kept_however_it_is_written)
{
    static const char *const files[] = {
        LOGIN,
        "mqtt: {url: a, username: me, password: 'it''s s3cret'}\n",
        "{\"mqtt\": {\"url\": \"a\", \"username\": \"me\", \"pass\\u0077ord\": \"s3cret\\\"\"}}\n",
        "mqtt: mqtt://me:s3cret@a\n",
        "mqtt:\n  url: me:s3cret%40x@a:1883\n",
        "mqtt:\n  url: a\n  username: me\n  password: |-\n    s3cret\n    s3cret\n",
        "mqtt:\n  url: a\n  username: me\n  password:\n    s3cret\n    s3cret # ours\n",
        "x-p: &p s3cret\nmqtt: {url: a, username: me, password: *p}\nweb: {password: *p}\n",
        "x-m: &m {username: me, password: !!str s3cret}\nmqtt: {<<: *m, url: a}\n",
        "web:\r\n  password: s3cret-1\r\n  # password: s3cret-2\r\n#url: mqtt://me:s3cret-3@b\r\n",
        "# SICP2MQTT_MQTT_PASSWORD='s3cret'\nweb:\n  password: #s3cret\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        fixture_start(files[i]);
        const char *shown = fixture_read();
        assert_contains(shown, CONFIG_MASK);
        assert_null(strstr(shown, "s3cret"));
        assert_done(fixture_save(arena_format(&fixture.arena, "# New\n%s", shown)));
        assert_string_equal(fixture_file(), arena_format(&fixture.arena, "# New\n%s", files[i]));
    }
}

TEST(a_mask_keeps_its_own_secret_in_a_file_that_is_written_anew)
{
    fixture_start("web:\n  password: a, {b}\n" LOGIN);
    assert_done(fixture_save("{mqtt: {password: '" CONFIG_MASK "', username: me, url: a},\n"
                             " web: {password: '" CONFIG_MASK "'}}"));
    assert_string_equal(fixture.running->mqtt.password, "s3cret");
    assert_string_equal(fixture.running->web.password, "a, {b}");
}

TEST(a_mask_cannot_be_used_to_show_its_secret)
{
    fixture_start(LOGIN);
    const char *shown = fixture_read();
    const char *aliased = fixture_replace(shown, "password: ", "password: &p ");
    assert_refused(fixture_save(arena_format(&fixture.arena, "%s  client_id: *p\n", aliased)),
                   EDITOR_INVALID, "type the password");
    assert_refused(fixture_save(fixture_replace(shown, "  password", "web:\n  password")),
                   EDITOR_INVALID, "type the password");
    assert_done(fixture_save(fixture_replace(shown, "password", "client_id")));
    assert_string_equal(fixture.running->mqtt.client_id, CONFIG_MASK);
}

TEST(a_broken_file_is_masked_too_and_can_be_repaired)
{
    static const char broken[] = LOGIN "chains: [\n";
    fixture_start(LOGIN);
    fixture_write(fixture.flags.config, broken, strlen(broken));
    char *description = json_finish(editor_describe(fixture.running));
    assert_contains(description, "\"line\":6");
    free(description);
    assert_null(strstr(fixture_read(), "s3cret"));
    assert_done(fixture_save(fixture_replace(fixture_read(), "[", "[]")));
    assert_string_equal(fixture_file(), LOGIN "chains: []\n");
    assert_string_equal(fixture_bytes(fixture_path("bridge.yaml.bak")).data, LOGIN);
}

static const char *repeated(const char *start, const char *piece, int count)
{
    struct text text = {0};
    text_append(&text, "%s", start);
    for (int i = 0; i < count; i++) {
        text_append(&text, "%s", piece);
    }
    const char *copy = arena_copy_string(&fixture.arena, text.data);
    free(text.data);
    return copy;
}

TEST(a_broken_file_with_very_many_passwords_is_hidden_whole)
{
    /* A soak nearly fills the 1 MB of a file, where an unbounded search would be slow. */
    int count = fixture_is_soak() ? 100000 : 5000;
    const char *few = repeated("x: &p s3cret\n]\n", "- pw: *p\n", 100);
    const char *many[] = {repeated("x: &p s3cret\n]\n", "- pw: *p\n", count),
                          repeated("] {", "pw: s3cret, ", count * 4 / 5),
                          repeated("]\npw: *p\n", "&p s3cret ", count)};
    fixture_start(LOGIN);
    fixture_write(fixture.flags.config, few, strlen(few));
    assert_string_equal(fixture_read(), fixture_replace(few, "s3cret", "'" CONFIG_MASK "'"));
    for (size_t i = 0; i < COUNT_OF(many); i++) {
        fixture_write(fixture.flags.config, many[i], strlen(many[i]));
        assert_string_equal(fixture_read(), "'" CONFIG_MASK "'");
    }
}

TEST(aliases_do_not_multiply_a_long_text_without_bound)
{
    const char *start =
        arena_format(&fixture.arena, "%s\nx-l:\n", repeated("x-p: &p ", "a", 100000));
    fixture_start(LOGIN);
    assert_refused(fixture_save(repeated(start, "- password: *p\n", 50)), EDITOR_INVALID, "4 MB");
    assert_done(fixture_save(repeated(start, "- password: *p\n", 30)));
}

TEST(an_error_has_the_line_of_the_text_that_the_user_sees)
{
    fixture_start("web:\n  password: |-\n    a\n    b\nhttp: off\n");
    assert_refused(fixture_save(fixture_replace(fixture_read(), "http", "htp")), EDITOR_INVALID,
                   "htp");
    assert_int_equal(fixture.result.error.line, 3);
}

TEST(without_a_file_an_error_has_no_line)
{
    fixture.flags = (struct config_flags){.web = fixture.flags.web, .port = "h:1"};
    fixture_reload();
    struct editor_change change = {.text = "htp: off", .length = strlen("htp: off")};
    assert_refused(editor_save(fixture.running, &change, &fixture.result), EDITOR_INVALID,
                   "the configuration:1:1: ");
    assert_int_equal(fixture.result.error.line, 0);
    assert_string_equal(fixture.result.reason, fixture.result.error.text);
}

TEST(a_save_on_an_older_version_is_refused)
{
    struct editor_change change = {.text = "http: off\n", .length = strlen("http: off\n")};
    fixture_start(LOGIN);
    fixture_read();
    struct editor_version seen = fixture.result.version;
    change.version = seen.text;

    /* Only the secret changes, and so the time of the last write. */
    fixture_start(fixture_replace(LOGIN, "s3cret", "s4cret"));
    assert_int_equal(utimensat(AT_FDCWD, fixture.flags.config, (struct timespec[2]){0}, 0), 0);
    assert_refused(fixture_submit(change), EDITOR_STALE, "read it again");

    fixture_read();
    seen = fixture.result.version;
    change.version = seen.text;
    change.check_only = true;
    assert_done(fixture_submit(change));
    change.check_only = false;
    assert_done(fixture_submit(change));
    assert_refused(fixture_submit(change), EDITOR_STALE, "read it again");
}

TEST(no_file_of_the_users_choice_is_read)
{
    static const char *const texts[] = {
        "mqtt: {url: a, username: me, password_file: other}",
        "mqtt: {url: mqtts://a, ca_file: other}",
        "mqtt: {url: mqtts://a, cert_file: other}",
        "mqtt: {url: mqtts://a, key_file: other}",
        "mqtt: {url: a, username: me, password_file: ours}",
        "x-w: &w {password_file: other}\nweb: {<<: *w}",
        "models: other",
        "models: [other]",
    };
    fixture_write(fixture_path("ours"), "a", 1);
    fixture_start("web: {password_file: ours}\n");
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_refused(fixture_save(texts[i]), EDITOR_FORBIDDEN, "on the bridge's machine");
    }
    assert_refused(fixture_edit("{`op`:`set`,`key`:`web.password_file`,`value`:`other`}"),
                   EDITOR_FORBIDDEN, "on the bridge's machine");
    assert_done(fixture_save("web:\n  password_file: ours\nmodels: {name: mine, extends: pa}\n"));
}

TEST(only_a_serial_device_or_server_becomes_a_port)
{
    int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    assert_int_equal(unlockpt(terminal), 0);
    assert_int_equal(symlink(ptsname(terminal), fixture_path("serial")), 0);
    assert_int_equal(symlink(fixture.flags.config, fixture_path("link")), 0);
    assert_int_equal(mkfifo(fixture_path("pipe"), 0600), 0);
    const char *refused[] = {fixture.flags.config, fixture.folder, fixture_path("link"),
                             fixture_path("pipe"), fixture_path("missing")};
    const char *allowed[] = {fixture_path("serial"), "tcp://127.0.0.1:1",
                             "/dev/serial/by-id/absent"};

    fixture_start(with_port(fixture_path("unplugged")));
    assert_done(fixture_save(fixture_replace(fixture_read(), "}", ", baud: 4800}")));
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        assert_refused(fixture_save(with_port(refused[i])), EDITOR_FORBIDDEN, "no serial device");
    }
    for (size_t i = 0; i < COUNT_OF(allowed); i++) {
        assert_done(fixture_save(with_port(allowed[i])));
    }
    close(terminal);
}

TEST(a_stored_password_goes_to_no_other_broker)
{
    static const char *const files[] = {
        LOGIN,
        "mqtt: mqtt://me:s3cret@a\n",
        "mqtt:\n  url: mqtt://a\n  username: me\n  password_file: ours\n",
    };
    fixture_write(fixture_path("ours"), "s3cret", strlen("s3cret"));
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        fixture_start(files[i]);
        const char *shown = fixture_read();
        assert_refused(fixture_save(fixture_replace(shown, "a\n", "b\n")), EDITOR_FORBIDDEN,
                       "another");
        assert_refused(fixture_save(fixture_replace(shown, "a\n", "a:1\n")), EDITOR_FORBIDDEN,
                       "another");
        assert_refused(fixture_save(fixture_replace(shown, "mqtt://", "ws://")), EDITOR_FORBIDDEN,
                       "another");
        assert_done(fixture_save(fixture_replace(shown, "a\n", "A:1883\n")));
        assert_string_equal(fixture.running->mqtt.password, "s3cret");
    }
}

TEST(no_password_reaches_another_broker_in_two_steps_or_from_a_variable)
{
    static const char other[] = "{`op`:`set`,`key`:`mqtt.url`,`value`:`b`}";
    fixture_start(LOGIN);
    assert_done(fixture_edit("{`op`:`remove`,`key`:`mqtt.url`}"));
    assert_refused(fixture_edit(other), EDITOR_FORBIDDEN, "type the password");

    fixture_start(LOGIN);
    assert_done(fixture_save(fixture_replace(fixture_read(), "  password", "  #password")));
    assert_done(fixture_edit(other));
    assert_refused(fixture_save(fixture_replace(fixture_read(), "#", "")), EDITOR_INVALID,
                   "type the");

    fixture_start(LOGIN);
    assert_done(fixture_edit(arena_format(
        &fixture.arena, "[%s, {`op`:`set`,`key`:`mqtt.password`,`value`:`s3cret`}]", other)));

    setenv("SICP2MQTT_MQTT_PASSWORD", "s3cret", 1);
    fixture_start("mqtt: {url: a, username: me}\n");
    assert_refused(fixture_edit(other), EDITOR_FORBIDDEN, "SICP2MQTT_MQTT_PASSWORD");
    unsetenv("SICP2MQTT_MQTT_PASSWORD");
}

static mode_t mode_of(const char *path)
{
    struct stat status;
    assert_int_equal(lstat(path, &status), 0);
    return status.st_mode;
}

TEST(a_save_keeps_the_mode_a_link_and_the_version_before)
{
    const char *real = fixture_path("real.yaml");
    assert_int_equal(symlink("real.yaml", fixture.flags.config), 0);
    fixture_start(LOGIN);
    assert_int_equal(chmod(real, 0640), 0);
    assert_done(fixture_save("http: off\n"));
    assert_done(fixture_save("http: off\n"));
    assert_true(S_ISLNK(mode_of(fixture.flags.config)));
    assert_int_equal(mode_of(real), S_IFREG | 0640);
    assert_int_equal(mode_of(fixture_path("real.yaml.bak")), S_IFREG | 0640);
    assert_string_equal(fixture_bytes(fixture_path("real.yaml.bak")).data, LOGIN);
}

/* How far a save in another process got before it was killed. */
struct save_progress {
    bool ended_by_itself;
    bool has_unsynced_data;
};

static bool is_about_memory(uint64_t call)
{
#ifdef SYS_mmap
    return call == SYS_mmap || call == SYS_munmap || call == SYS_madvise;
#else
    return call == SYS_mmap2 || call == SYS_munmap || call == SYS_madvise;
#endif
}

static struct save_progress kill_during_save(const char *text, int system_calls)
{
    pid_t child = fork();
    if (!child) {
        struct editor_change change = {.text = text, .length = strlen(text)};
        if (ptrace(PTRACE_TRACEME, 0, NULL, NULL) == 0 && raise(SIGSTOP) == 0) {
            editor_save(fixture.running, &change, &fixture.result);
        }
        _exit(0);
    }
    int status = 0;
    struct save_progress progress = {0};
    waitpid(child, &status, 0);
    assert_int_equal(ptrace(PTRACE_SETOPTIONS, child, NULL, (long)PTRACE_O_TRACESYSGOOD), 0);
    while (system_calls > 0 && !progress.ended_by_itself) {
        struct __ptrace_syscall_info call = {0};
        ptrace(PTRACE_SYSCALL, child, NULL, NULL);
        waitpid(child, &status, 0);
        progress.ended_by_itself = !WIFSTOPPED(status);
        ptrace(PTRACE_GET_SYSCALL_INFO, child, sizeof call, &call);
        if (call.op == PTRACE_SYSCALL_INFO_ENTRY && !is_about_memory(call.entry.nr)) {
            system_calls--;
            progress.has_unsynced_data = call.entry.nr == SYS_write ||
                                         (progress.has_unsynced_data && call.entry.nr != SYS_fsync);
        }
    }
    if (!progress.ended_by_itself) {
        kill(child, SIGKILL);
        waitpid(child, &status, 0);
    }
    return progress;
}

TEST(a_kill_before_any_system_call_leaves_the_old_file_or_the_new)
{
    static const char next[] = "http: off\n";
    const char *backup = fixture_path("bridge.yaml.bak");
    struct save_progress progress = {0};
    int left[2] = {0}; /* how often the old file was left, and how often the new */
    fixture_start(LOGIN);
    for (int calls = 1; !progress.ended_by_itself; calls++) {
        fixture_write(fixture.flags.config, LOGIN, strlen(LOGIN));
        fixture_write(backup, "{}", 2);
        progress = kill_during_save(next, calls); /* amid the temporary files of the last one */
        bool is_new = strcmp(fixture_file(), next) == 0;
        left[is_new]++;
        assert_string_equal(fixture_file(), is_new ? next : LOGIN);
        assert_true(strcmp(fixture_bytes(backup).data, LOGIN) == 0 ||
                    (!is_new && strcmp(fixture_bytes(backup).data, "{}") == 0));
        assert_false(is_new && progress.has_unsynced_data); /* or a power cut could empty it */
    }
    assert_true(left[0] > 10 && left[1] > 1);
    assert_int_equal(access(fixture_path("bridge.yaml.saving"), F_OK), -1);
}

TEST(a_new_file_is_readable_only_by_its_owner)
{
    fixture.flags.config = fixture_path("new/bridge.yaml");
    fixture_reload();
    assert_string_equal(fixture_read(), "");
    assert_done(fixture_save(LOGIN));
    assert_int_equal(mode_of(fixture.flags.config), S_IFREG | 0600);
}

TEST(whole_text_keeps_the_files_encoding_if_that_can_hold_it)
{
    fixture_start_encoded("# é\n", FILE_UTF16_LITTLE_ENDIAN, true);
    assert_done(fixture_save("#大\n"));
    assert_memory_equal(fixture_bytes(fixture.flags.config).data, "\xFF\xFE#\0\x27\x59\n\0", 9);
    fixture_start("# \xE9\n");
    assert_done(fixture_save("# ü\n"));
    assert_string_equal(fixture_bytes(fixture.flags.config).data, "# \xFC\n");
    assert_done(fixture_save("# 大\n"));
    assert_string_equal(fixture_bytes(fixture.flags.config).data, "# 大\n");
}

TEST(too_much_text_is_refused)
{
    char *text = arena_new(&fixture.arena, EDITOR_MAX_TEXT + 2, 1);
    memset(text, '#', EDITOR_MAX_TEXT + 1);
    fixture_start(LOGIN);
    assert_refused(fixture_save(text), EDITOR_INVALID, "1 MB");
    assert_done(fixture_save(text + 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(a_secret_is_masked_and_kept_however_it_is_written),
        WITH_FIXTURE(a_mask_keeps_its_own_secret_in_a_file_that_is_written_anew),
        WITH_FIXTURE(a_mask_cannot_be_used_to_show_its_secret),
        WITH_FIXTURE(a_broken_file_is_masked_too_and_can_be_repaired),
        WITH_FIXTURE(a_broken_file_with_very_many_passwords_is_hidden_whole),
        WITH_FIXTURE(aliases_do_not_multiply_a_long_text_without_bound),
        WITH_FIXTURE(an_error_has_the_line_of_the_text_that_the_user_sees),
        WITH_FIXTURE(without_a_file_an_error_has_no_line),
        WITH_FIXTURE(a_save_on_an_older_version_is_refused),
        WITH_FIXTURE(no_file_of_the_users_choice_is_read),
        WITH_FIXTURE(only_a_serial_device_or_server_becomes_a_port),
        WITH_FIXTURE(a_stored_password_goes_to_no_other_broker),
        WITH_FIXTURE(no_password_reaches_another_broker_in_two_steps_or_from_a_variable),
        WITH_FIXTURE(a_save_keeps_the_mode_a_link_and_the_version_before),
        WITH_FIXTURE(a_kill_before_any_system_call_leaves_the_old_file_or_the_new),
        WITH_FIXTURE(a_new_file_is_readable_only_by_its_owner),
        WITH_FIXTURE(whole_text_keeps_the_files_encoding_if_that_can_hold_it),
        WITH_FIXTURE(too_much_text_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
