/* A node's account: how much the weighted total gains near the node, as a sum of face fluxes.
 *
 * The total of quadrature.h changes only through faces near the boundary. Each such term goes into
 * exactly one account, or by halves into two neighbours', so the accounts of a closed vessel add up
 * to all that it gains. They are cut so that each is small by itself in a smooth flow:
 *
 * - At a wall that follows the grid, an account holds the faces of the node's own line, and
 *   vanishes to the order of the scheme.
 * - At an oblique wall, the faces form a staircase, through whose steps a flow along the wall
 *   passes in and out. So neighbours also hand each other the flux that runs between staircase and
 *   wall, at each edge of their faces. That is of second order only. */
#ifndef SLV_BOUNDARY_ACCOUNT_H
#define SLV_BOUNDARY_ACCOUNT_H

#include "boundary/quadrature.h"
#include "interior/faces.h"

/* The faces of its line; and at each edge of the node's face, those beside its own line and a
 * neighbour's, those from which the two take the flux along the wall, and those at its two ends. */
enum {
    SLV_MAX_ENTRIES =
        SLV_RULE_POINTS + 1 + SLV_SIDES +
        2 * (SLV_AXES - 1) * 2 *
            (SLV_RULE_POINTS + SLV_AXES * 2 * (2 * SLV_AXES - 1) + (SLV_AXES << SLV_AXES))
};

typedef struct {
    /* The gain in unit time is the sum of weight times flux, plus `outflow` times the flux out
     * through the boundary. Points are global. */
    struct slv_account_entry {
        slv_side face;
        double weight;
    } entries[SLV_MAX_ENTRIES];
    int count;
    double outflow;
    /* Who may have to pay: first the points that the faces of its line read, nearest first. An
     * aligned account must be paid in full, as must any on a shore, so it adds the points of all
     * its other faces. */
    slv_ijk payers[SLV_MAX_PAYERS];
    int payer_count, line_payers;
    bool straight;   /* all faces lie on the node's line, so any variable can be accounted for */
    bool aligned;    /* the node and its neighbours are */
    uint64_t sealed; /* at the node, and unless it is straight at its neighbours too */
} slv_account_draft;

void slv_draft_account(const slv_site *site, const slv_quadrature *quadrature,
                       const slv_crossing *crossing, slv_account_draft *draft);

#endif
