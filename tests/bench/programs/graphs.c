/* On a road map of adjacency lists: shortest paths with a binary heap, and connected parts by union and find. */

#include <limits.h>
#include <stdio.h>

#include "random.h"

enum { SIDE = 200, PLACES = SIDE * SIDE, MOST_ROADS = 6 * PLACES, SEARCHES = 56 };

struct road {
    int to, length;
    struct road *next;
};

struct visit {
    int place, distance;
};

struct heap {
    struct visit items[MOST_ROADS];
    int count;
};

static struct road roads[MOST_ROADS], *first_road[PLACES];
static int road_count, distances[PLACES], parents[PLACES];

static void connect(int from, int to, int length) {
    for (int way = 0; way < 2; way++) {
        int start = way ? to : from;
        roads[road_count] = (struct road){way ? from : to, length, first_road[start]};
        first_road[start] = &roads[road_count++];
    }
}

static void push(struct heap *heap, struct visit visit) {
    int hole = heap->count++;
    for (; hole > 0 && heap->items[(hole - 1) / 2].distance > visit.distance; hole = (hole - 1) / 2)
        heap->items[hole] = heap->items[(hole - 1) / 2];
    heap->items[hole] = visit;
}

static struct visit pop(struct heap *heap) {
    struct visit nearest = heap->items[0], last = heap->items[--heap->count];
    int hole = 0;
    for (int child = 1; child < heap->count; hole = child, child = 2 * hole + 1) {
        child += child + 1 < heap->count && heap->items[child + 1].distance < heap->items[child].distance;
        if (last.distance <= heap->items[child].distance)
            break;
        heap->items[hole] = heap->items[child];
    }
    heap->items[hole] = last;
    return nearest;
}

static long total_distance_from(int start) {
    static struct heap waiting;
    long total = 0;
    for (int place = 0; place < PLACES; place++)
        distances[place] = INT_MAX;
    distances[start] = 0;
    push(&waiting, (struct visit){start, 0});
    while (waiting.count > 0) {
        struct visit visit = pop(&waiting);
        if (visit.distance > distances[visit.place])
            continue;
        total += visit.distance;
        for (const struct road *road = first_road[visit.place]; road; road = road->next)
            if (visit.distance + road->length < distances[road->to]) {
                distances[road->to] = visit.distance + road->length;
                push(&waiting, (struct visit){road->to, distances[road->to]});
            }
    }
    return total;
}

static int root_of(int place) {
    while (parents[place] != place)
        place = parents[place] = parents[parents[place]];
    return place;
}

static int parts_with_roads_up_to(int longest) {
    int parts = PLACES;
    for (int place = 0; place < PLACES; place++)
        parents[place] = place;
    for (int place = 0; place < PLACES; place++)
        for (const struct road *road = first_road[place]; road; road = road->next) {
            if (road->length > longest)
                continue;
            int first = root_of(place), second = root_of(road->to);
            parents[first] = second;
            parts -= first != second;
        }
    return parts;
}

int main(void) {
    for (int place = 0; place < PLACES; place++) {
        if (place % SIDE > 0)
            connect(place, place - 1, 1 + random_below(99));
        if (place >= SIDE)
            connect(place, place - SIDE, 1 + random_below(99));
        if (random_below(50) == 0)
            connect(place, random_below(PLACES), 500);
    }
    long total = 0, parts = 0;
    for (int search = 0; search < SEARCHES; search++) {
        total += total_distance_from(random_below(PLACES));
        parts += parts_with_roads_up_to(2 * search);
    }
    printf("total distance %ld, parts %ld\n", total, parts);
}
