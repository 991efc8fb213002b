/* A patient's stored visits are turned back into events, and played again with the new ones. So a
 * log may come whole, in pieces, or in pieces that overlap. */
#include "ingest/merging/events.h"

#include "ingest/export.h"

#include <stdlib.h>
#include <string.h>

/* What becomes of an event that is taken back. An admission takes its stay's events with it. */
enum { GONE = BC_EVENT_KINDS, VOID_ADMISSION };

/* So many of one patient's events are looked at: of one moment, and back through one stay. */
enum { MAX_TIES = 64, MAX_STAY_EVENTS = 1000 };

typedef struct {
    bc_replay result;
    bc_record *log; /* of the patient in hand; `number` is below 0 for what was stored */
    int length;
    int first_row; /* of that patient, in the result */
    bool is_void;  /* their stay was cancelled */
} player;

static bool is_cancellation(int event)
{
    return event >= BC_EVENT_CANCEL_ADMIT && event <= BC_EVENT_CANCEL_DISCHARGE;
}

static int cancelled_by(int event)
{
    return event - BC_EVENT_CANCEL_ADMIT + BC_EVENT_ADMIT;
}

static bool begins_visit(int event)
{
    return event == BC_EVENT_ADMIT || event == BC_EVENT_TRANSFER;
}

static bool same_place(const bc_record *a, const bc_record *b)
{
    return a->unit == b->unit &&
           strcasecmp(a->unit_name ? a->unit_name : "", b->unit_name ? b->unit_name : "") == 0;
}

static bool same_event(const bc_record *a, const bc_record *b)
{
    return a->start == b->start &&
           (begins_visit(a->event) ? begins_visit(b->event) && same_place(a, b)
                                   : a->event == b->event);
}

/* An admission that comes again within a day, with no discharge before it, was corrected. */
static bool is_superseded(const bc_record *old, bc_minute old_end, const bc_record *fresh,
                          int count)
{
    bool may_correct = old->event == BC_EVENT_ADMIT;
    for (int i = 0; i < count; i++) {
        if (same_event(old, &fresh[i]))
            return true;
        may_correct &= fresh[i].event != BC_EVENT_CANCEL_ADMIT &&
                       (fresh[i].event != BC_EVENT_DISCHARGE || fresh[i].start < old->start ||
                        fresh[i].start > old->start + BC_DAY_MINUTES);
    }
    for (int i = 0; may_correct && i < count; i++)
        if (fresh[i].event == BC_EVENT_ADMIT && fresh[i].start < old_end &&
            abs(fresh[i].start - old->start) <= BC_DAY_MINUTES &&
            old->start < fresh[i].start + BC_DAY_MINUTES / 2)
            return true;
    return false;
}

static void log_stored(player *p, const bc_record *rows, int count, const bc_record *fresh,
                       int fresh_count)
{
    for (int i = 0; i < count; i++) {
        bc_record begin = rows[i], end = rows[i];
        begin.event = i && rows[i - 1].end == begin.start ? BC_EVENT_TRANSFER : BC_EVENT_ADMIT;
        begin.number = 2 * (i - count);
        if (!is_superseded(&begin, begin.end, fresh, fresh_count))
            *BC_APPEND(p->log, p->length) = begin;
        end.event = BC_EVENT_DISCHARGE;
        end.start = end.end;
        end.number = begin.number + 1;
        if (end.end != BC_NO_MINUTE && (i + 1 == count || rows[i + 1].start != end.end) &&
            !is_superseded(&end, end.end, fresh, fresh_count))
            *BC_APPEND(p->log, p->length) = end;
    }
}

static int compare_events(const void *left, const void *right)
{
    const bc_record *a = left, *b = right;
    return a->start != b->start ? bc_order(a->start, b->start) : a->number - b->number;
}

/* How well an event of its own time fits a cancellation; 0 if not at all. What began a stored visit
 * is only guessed. */
static int fit(const bc_record *event, const bc_record *cancellation)
{
    int kind = cancelled_by(cancellation->event);
    if (event->event != kind)
        return event->number < 0 && event->event == BC_EVENT_TRANSFER && kind == BC_EVENT_ADMIT &&
               event->start % BC_DAY_MINUTES != 0; /* a bare date says too little */
    return 2 + 2 * same_place(event, cancellation) + (event < cancellation);
}

/* The event that log[at] cancels: one of the same time, or else the latest of that stay. */
static bc_record *find_cancelled(player *p, int at)
{
    const bc_record *cancellation = &p->log[at];
    int kind = cancelled_by(cancellation->event), last = at, best = 0;
    bc_record *found = NULL;
    while (last + 1 < BC_MIN(p->length, at + MAX_TIES) &&
           p->log[last + 1].start == cancellation->start)
        last++;
    for (int i = last; i >= BC_MAX(at - MAX_TIES, 0) && p->log[i].start == cancellation->start; i--)
        if (fit(&p->log[i], cancellation) > best) {
            found = &p->log[i];
            best = fit(found, cancellation);
        }
    for (int i = at - 1; !found && i >= BC_MAX(at - MAX_STAY_EVENTS, 0); i--)
        if (p->log[i].event == kind)
            found = &p->log[i];
        else if (p->log[i].event == BC_EVENT_ADMIT || p->log[i].event == BC_EVENT_DISCHARGE)
            break;
    return found;
}

static void apply_cancellations(player *p)
{
    for (int i = 0; i < p->length; i++) {
        if (!is_cancellation(p->log[i].event))
            continue;
        bc_record *cancelled = find_cancelled(p, i);
        if (cancelled)
            cancelled->event = cancelled->event == BC_EVENT_ADMIT ? VOID_ADMISSION : GONE;
        p->result.unmatched += !cancelled;
    }
}

static bc_record *last_visit(const player *p)
{
    return p->result.count > p->first_row ? &p->result.rows[p->result.count - 1] : NULL;
}

static bc_record *open_visit(const player *p)
{
    bc_record *last = last_visit(p);
    return last && last->end == BC_NO_MINUTE ? last : NULL;
}

/* A transfer need not repeat what the admission said of the patient. */
static void begin_visit(player *p, bc_record visit)
{
    bc_record *before = open_visit(p);
    if (before && before->start == visit.start && same_place(before, &visit))
        return;
    if (before) {
        before->end = visit.start;
        visit.age = isnan(visit.age) ? before->age : visit.age;
        visit.sex = visit.sex ? visit.sex : before->sex;
        visit.severity = visit.severity ? visit.severity : before->severity;
        visit.stream = visit.stream ? visit.stream : before->stream;
    }
    visit.end = BC_NO_MINUTE;
    visit.outcome = BC_OUTCOME_UNKNOWN;
    visit.event = 0;
    visit.restated = false;
    *BC_APPEND(p->result.rows, p->result.count) = visit;
}

static void play(player *p, const bc_record *event)
{
    bc_record *open = open_visit(p), *last = last_visit(p);
    bool just_left = last && last->end == event->start;
    if (event->event == BC_EVENT_ADMIT || event->event == VOID_ADMISSION)
        p->is_void = event->event == VOID_ADMISSION && !open;
    if (p->is_void)
        return;
    if (event->event == BC_EVENT_ADMIT || (event->event == BC_EVENT_TRANSFER && !just_left)) {
        begin_visit(p, *event);
    } else if (event->event == BC_EVENT_DISCHARGE && open) {
        open->end = event->start;
        open->outcome = event->outcome;
    } else if (event->event == BC_EVENT_DISCHARGE) {
        p->result.unheralded += !just_left;
    }
}

/* How soon an event is played among those of one moment, as in a log without times of day. */
static int precedence(const player *p, const bc_record *event)
{
    bool inside = open_visit(p) != NULL;
    switch (event->event) {
    case BC_EVENT_ADMIT:
        return inside ? 3 : 0;
    case BC_EVENT_TRANSFER:
        return 1;
    case BC_EVENT_DISCHARGE:
        return 2;
    default:
        return inside ? 3 : -1;
    }
}

static void play_all(player *p)
{
    for (int i = 0; i < p->length; i++) {
        int next = i;
        for (int j = i + 1;
             j < BC_MIN(p->length, i + MAX_TIES) && p->log[j].start == p->log[i].start; j++)
            next = precedence(p, &p->log[j]) < precedence(p, &p->log[next]) ? j : next;
        bc_record event = p->log[next];
        memmove(&p->log[i + 1], &p->log[i], (size_t)(next - i) * sizeof event);
        play(p, &event);
    }
}

bc_replay bc_events_replay(const bc_match_side *events, const bc_match_side *stored)
{
    player p = {.result.retold = bc_alloc((size_t)stored->count, sizeof(bool))};
    for (int first = 0, end = 0, old = 0; first < events->count; first = end) {
        const bc_record *fresh = &events->rows[first];
        while (++end < events->count && bc_record_compare_ids(fresh, &events->rows[end]) == 0)
            continue;
        while (old < stored->count && bc_record_compare_ids(&stored->rows[old], fresh) < 0)
            old++;
        int first_old = old;
        while (old < stored->count && bc_record_compare_ids(&stored->rows[old], fresh) == 0)
            p.result.retold[old++] = true;

        p.length = 0;
        p.first_row = p.result.count;
        p.is_void = false;
        if (old > first_old)
            log_stored(&p, stored->rows + first_old, old - first_old, fresh, end - first);
        for (int i = first; i < end; i++)
            *BC_APPEND(p.log, p.length) = events->rows[i];
        if (p.length > 1)
            qsort(p.log, (size_t)p.length, sizeof *p.log, compare_events);
        apply_cancellations(&p);
        play_all(&p);
    }
    free(p.log);
    for (int i = 0; i < p.result.count; i++)
        p.result.rows[i].site = 0;
    bc_record_array_sort(p.result.rows, p.result.count);
    return p.result;
}
