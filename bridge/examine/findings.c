#include "findings.h"

#include "finding.h"

static void find_line_faults(cJSON *findings, const struct examination *examination)
{
    const struct traffic *traffic = &examination->traffic;
    const struct pauses *pauses = &examination->survey.pauses;
    const struct trial *least = &pauses->trials[pauses->least];
    const struct trial *longest = &pauses->trials[pauses->count ? pauses->count - 1 : 0];
    if (pauses->measured && pauses->least) {
        finding_add(
            findings, "needs_pause",
            "It misses requests that follow its reply too soon, and needs a pause of %d ms.",
            (int)(least->pause / 1000));
    }
    if (pauses->measured && (least->lost || longest->lost)) {
        finding_add(
            findings, "loses_frames",
            "Some exchanges are lost, and a longer pause is no clear cure. Check the cable and its "
            "ground.");
    }
    if (traffic->slowest > examination->options.default_reply_timeout) {
        finding_add(findings, "slow", "It replies too slowly for the default reply_timeout.");
    }
    if (traffic->noise) {
        finding_add(
            findings, "noise",
            "Bytes came in that belong to no frame: %llu. Two displays may have this Set ID, or "
            "the "
            "baud rate or the cable is wrong.",
            (unsigned long long)traffic->noise);
    }
    if (traffic->strays) {
        finding_add(
            findings, "stray_replies",
            "Replies came that answered nothing: %u, the first being %s. Two displays may have "
            "this "
            "Set ID, or it is very slow: try --reply-timeout 5s.",
            traffic->strays, sicp_frame_format(&traffic->first_stray).text);
    }
    if (traffic->echoes) {
        finding_add(
            findings, "echo",
            "Requests come back, as they do through some converters. The bridge ignores them.");
    }
}

cJSON *findings_list(const struct examination *examination)
{
    cJSON *findings = cJSON_CreateArray();
    findings_add_power_left(findings, &examination->cycle);
    if (examination->cut_short) {
        finding_add(findings, "cut_short", "The examination was cut short, so this is not all.");
    }
    findings_add_reads(findings, examination);
    find_line_faults(findings, examination);
    findings_add_cycle(findings, examination);
    return findings;
}
