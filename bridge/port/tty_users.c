#include "tty_users.h"

#include "tty_lock.h"
#include "util/memory.h"
#include "util/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define ENTRIES_PER_STEP 32

struct tty_search {
    struct stat terminal;
    bool is_pseudo_terminal;
    DIR *processes; /* NULL without /proc */

    /* The process whose descriptors are being read. */
    long process;
    DIR *descriptors; /* or NULL between two processes */
    bool has_terminal;
    bool makes_pseudo_terminals;
};

struct tty_search *tty_search_new(int descriptor)
{
    struct tty_search *search = memory_new(sizeof *search);
    search->is_pseudo_terminal = tty_is_pseudo_terminal(descriptor);
    search->processes = fstat(descriptor, &search->terminal) == 0 ? opendir("/proc") : NULL;
    return search;
}

static void close_folder(DIR **folder)
{
    if (*folder) {
        closedir(*folder);
        *folder = NULL;
    }
}

void tty_search_free(struct tty_search **search)
{
    if (*search) {
        close_folder(&(*search)->processes);
        close_folder(&(*search)->descriptors);
        free(*search);
        *search = NULL;
    }
}

static void begin_process(struct tty_search *search, const char *name)
{
    char path[64];
    search->process = strtol(name, NULL, 10);
    search->has_terminal = false;
    search->makes_pseudo_terminals = false;
    text_format(path, sizeof path, "/proc/%ld/fd", search->process);
    search->descriptors = search->process > 0 && search->process != getpid() ? opendir(path) : NULL;
}

/* Only a device is asked for its number: stat() on a file of a dead network share would block. */
static void read_descriptor(struct tty_search *search, const char *name)
{
    char target[256] = "";
    struct stat status;
    int folder = dirfd(search->descriptors);
    if (readlinkat(folder, name, target, sizeof target - 1) < 0 ||
        (strstr(target, "/dev/") != target && strstr(target, "/host-dev/") != target)) {
        return;
    }
    search->makes_pseudo_terminals |= strstr(target, "/ptmx") != NULL;
    /* Each container numbers its pseudo-terminals from 0, on a file system of its own. */
    search->has_terminal |=
        fstatat(folder, name, &status, 0) == 0 && S_ISCHR(status.st_mode) &&
        status.st_rdev == search->terminal.st_rdev &&
        (!search->is_pseudo_terminal || status.st_dev == search->terminal.st_dev);
}

/* The maker of a pseudo-terminal, such as socat, keeps both ends open, and reads only its own. */
static bool is_rival(const struct tty_search *search)
{
    return search->has_terminal && !(search->is_pseudo_terminal && search->makes_pseudo_terminals);
}

bool tty_search_step(struct tty_search *search, long *process)
{
    *process = 0;
    for (int i = 0; search->processes && i < ENTRIES_PER_STEP; i++) {
        const struct dirent *entry =
            readdir(search->descriptors ? search->descriptors : search->processes);
        if (entry && search->descriptors) {
            read_descriptor(search, entry->d_name);
        } else if (entry) {
            begin_process(search, entry->d_name);
        } else if (!search->descriptors) {
            close_folder(&search->processes);
        } else if (is_rival(search)) {
            *process = search->process;
            return true;
        } else {
            close_folder(&search->descriptors);
        }
    }
    return !search->processes;
}

/* Linux admits one reader at a time, and turns a second one away before it looks at the count. */
bool tty_has_waiting_reader(int descriptor)
{
    char none = 0;
    return read(descriptor, &none, 0) < 0 && errno == EAGAIN;
}

struct process_name tty_user_name(long process)
{
    struct process_name name = {""};
    char line[64];
    text_format(line, sizeof line, "/proc/%ld/comm", process);
    FILE *file = process > 0 ? fopen(line, "re") : NULL;
    if (!file) {
        return name;
    }
    if (fgets(line, sizeof line, file)) {
        const char *program = text_trim(line);
        text_format(name.text, sizeof name.text, "%s (process %ld)",
                    strcmp(program, "sicp2mqtt") ? program
                                                 : "a running sicp2mqtt bridge or command",
                    process);
    }
    fclose(file);
    return name;
}
