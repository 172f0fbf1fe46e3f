/* Nodes are put in the cells of a grid as wide as the reach, so only adjoining cells can be joined.
 */
#include "sim/islands.h"

#include <math.h>
#include <stdlib.h>

struct cell {
    double column, row;
    double left, right, bottom, top; /* around its nodes */
    int node;                        /* any one of them */
};

static int compare_cells(const void *first, const void *second)
{
    const struct cell *a = first, *b = second;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

static int leader_of(int *leaders, int node)
{
    while (leaders[node] != node)
        node = leaders[node] = leaders[leaders[node]];
    return node;
}

/* The lowest node leads, so that a leader comes before all that it leads. */
static void join(int *leaders, int a, int b)
{
    a = leader_of(leaders, a);
    b = leader_of(leaders, b);
    leaders[a > b ? a : b] = a > b ? b : a;
}

/* Fold the sorted cells of single nodes into one for each place, and return how many there are. */
static size_t fold(struct cell *cells, int count, int *leaders)
{
    size_t kept = 1;
    for (int i = 1; i < count; i++) {
        struct cell *last = &cells[kept - 1];
        if (compare_cells(last, &cells[i]) != 0) {
            cells[kept++] = cells[i];
            continue;
        }
        join(leaders, last->node, cells[i].node);
        last->left = fmin(last->left, cells[i].left);
        last->right = fmax(last->right, cells[i].right);
        last->bottom = fmin(last->bottom, cells[i].bottom);
        last->top = fmax(last->top, cells[i].top);
    }
    return kept;
}

static double distance_m(const struct cell *a, const struct cell *b)
{
    return hypot(fmax(0, fmax(a->left - b->right, b->left - a->right)),
                 fmax(0, fmax(a->bottom - b->top, b->bottom - a->top)));
}

static void join_neighbours(const struct cell *cells, size_t count, double reach_m, int *leaders)
{
    static const int steps[][2] = {{0, 1}, {1, -1}, {1, 0}, {1, 1}};
    for (const struct cell *cell = cells; cell < cells + count; cell++) {
        for (size_t i = 0; i < COUNT_OF(steps); i++) {
            struct cell key = {.column = cell->column + steps[i][0],
                               .row = cell->row + steps[i][1]};
            const struct cell *other = bsearch(&key, cells, count, sizeof key, compare_cells);
            if (other && distance_m(cell, other) <= reach_m)
                join(leaders, cell->node, other->node);
        }
    }
}

int islands_find(const struct site *sites, int count, double reach_m, int *island_of)
{
    struct cell *cells = memory_new(count, sizeof *cells);
    int *leaders = memory_new(count, sizeof *leaders), islands = 0;
    for (int node = 0; node < count; node++) {
        double x = sites[node].x_m, y = sites[node].y_m;
        cells[node] = (struct cell){floor(x / reach_m), floor(y / reach_m), x, x, y, y, node};
        leaders[node] = node;
    }
    qsort(cells, count, sizeof *cells, compare_cells);
    join_neighbours(cells, fold(cells, count, leaders), reach_m, leaders);
    for (int node = 0; node < count; node++) {
        int leader = leader_of(leaders, node);
        island_of[node] = leader == node ? islands++ : island_of[leader];
    }
    free(cells);
    free(leaders);
    return islands;
}
