//! Every tolerance of the engine, with its reason. Unless said otherwise, each is a share of the
//! size of the numbers that it is applied to.

// Arithmetic

/// The round-off in a short sum of exact data: a few units in the last place.
pub(crate) const ROUND_OFF: f64 = 4.0 * f64::EPSILON;

/// What is left when terms that should cancel are added up.
pub(crate) const CANCELLED: f64 = 1e-14;

/// The digits of a solver's value that mean nothing. It is tidied away, and derived bounds allow for it.
pub(crate) const LAST_DIGITS: f64 = 1e-13;

/// The noise in a quantity that came through an elimination: a weight, a pivot, a value at its bound.
pub(crate) const NOISE: f64 = 1e-12;

/// Two values of an objective, from different solves, that are this close are the same.
pub(crate) const SAME_VALUE: f64 = 1e-10;

/// Coefficients of one row that are this many times apart strain double precision. They earn a
/// warning, and every node of a search is then certified.
pub(crate) const FAR_APART: f64 = 1e7;

// Rows and bounds

/// By how much a backend may break a scaled row. It is tight enough for a gap of 1e-6 in ψ.
pub(crate) const FEASIBILITY: f64 = 1e-9;

/// The same on a retry. microlp accepts nothing finer.
pub(crate) const FINE_FEASIBILITY: f64 = 1e-10;

/// The same on the last retry, for a region so thin that round-off empties it.
pub(crate) const LOOSE_FEASIBILITY: f64 = 1e-7;

/// By how much a backend's point may break a row and be accepted. Its tolerance applies to scaled
/// rows, so this leaves some room.
pub(crate) const ACCEPTED_BREACH: f64 = 1e-8;

/// By how much a plan may break a constraint in the user's terms. It is above every tolerance that
/// a retry or rounded data can use.
pub(crate) const CHECK: f64 = 1e-6;

/// A limit that a big M has left less exact than this supports no proof.
pub(crate) const LOST_TO_BIG_M: f64 = 2e-5;

/// A slack or a change below this is shown as 0.
pub(crate) const SHOWN_SLACK: f64 = 1e-9;

/// A row that is this near its limit may have a dual.
pub(crate) const BINDING_ROW: f64 = 1e-8;

/// A column that is this near its bound may have a reduced cost.
pub(crate) const AT_BOUND: f64 = 1e-9;

/// A row with a rounded number may move by its last digit, but by no less and no more than these.
pub(crate) const LEAST_ROUNDING: f64 = 9e-9;
pub(crate) const MOST_ROUNDING: f64 = 3e-7;

/// On a retry, a row is scaled by its least coefficient, unless that is below this share of its greatest.
pub(crate) const FINE_ROW: f64 = 1e-7;

// Costs and duals

/// How near a linear or mixed-integer optimum is proven, where no gap is asked for.
pub(crate) const OPTIMUM: f64 = 1e-9;

/// A reduced cost below this says nothing: the backends stop there.
pub(crate) const REDUCED_COST: f64 = 1e-9;

/// However large the duals, a reduced cost above this share of the least cost counts. It keeps
/// small costs right beside a huge penalty.
pub(crate) const LEAST_COST_SHARE: f64 = 1e-5;

/// The round-off in a reduced cost, which no choice of duals avoids.
pub(crate) const DUAL_ROUND_OFF: f64 = 4e-15;

/// On a retry, the cost is scaled by its least entry, unless that is below this share of its greatest.
pub(crate) const FINE_COST: f64 = 1e-15;

/// In sifting, a column enters if its reduced cost is below minus this.
pub(crate) const PRICING: f64 = 1e-11;

/// Where an interior-point solve stops, if the simplex finishes the job and if it does not.
pub(crate) const INTERIOR: f64 = 1e-9;
pub(crate) const FINE_INTERIOR: f64 = 1e-11;

/// By how much a held objective may worsen on each try. The plan of the stage before holds it
/// exactly, so a verdict that there is no plan is round-off.
pub(crate) const HOLD_RETRIES: [f64; 4] = [0.0, 1e-11, 1e-9, 1e-7];

/// The same where there are functions. Their planes carry round-off, which would cut parts off a
/// region with no thickness, and the plan of the stage before would then pass for the best.
pub(crate) const FUNCTION_HOLD_RETRIES: [f64; 2] = [1e-9, 1e-7];

/// A relative gap below this is logged as 0.
pub(crate) const SHOWN_GAP: f64 = 5e-7;

// Integers

/// A value this near an integer is not branched on at first. It proves nothing: the point is
/// rounded and checked, and if it fails the search branches all the same.
pub(crate) const INTEGRALITY: f64 = 1e-6;

/// A cut that lies less deep than this, in the units of the columns, is not worth a row.
pub(crate) const LEAST_CUT_DEPTH: f64 = 1e-4;

/// A cut has no coefficient below this share of its greatest, which is the range that microlp serves.
pub(crate) const SMALLEST_IN_CUT: f64 = 1e-6;

// Products, ratios and functions

/// The result of a function is measured in no smaller a unit than this.
pub(crate) const SMALLEST_UNIT: f64 = 1e-6;

/// How near an optimum with products is proven, where no gap is asked for. Each further digit
/// costs many boxes.
pub(crate) const NONLINEAR_GAP: f64 = 2e-8;

/// By how much exact products may break a row under a gap on regrets, which magnify an objective's
/// error by its size over its range.
pub(crate) const PRODUCT_UNDER_GAP: f64 = 1e-12;

/// By how much a regret may pass its limit when it comes through envelopes.
pub(crate) const PRODUCT_REGRET: f64 = 1e-7;

/// How near a tie in the payoff table is proven, where the earlier objective has a smooth optimum that
/// is not convex.
pub(crate) const NONLINEAR_TIE: f64 = 2e-4;

/// An operand that moves by less than this while an earlier objective is held has only used that
/// objective's tolerance.
pub(crate) const DRIFT: f64 = 1e-3;

/// A factor's range is not narrowed below this share of its first width.
pub(crate) const THINNEST_BOX: f64 = 1e-7;

/// A bound or a matrix entry this near zero is what round-off left of a zero.
pub(crate) const SLIVER: f64 = 1e-11;

/// A term that moves a plane by less than this is left out of it. No solver would see it.
pub(crate) const FAINT: f64 = FEASIBILITY / 10.0;

/// A quadratic is convex but for rounding if raising its diagonal by this share makes it so. That
/// covers a covariance of a hundred assets with five or six significant digits.
pub(crate) const ROUNDED_CURVATURE: f64 = 5e-4;

// Local solves, whose unknowns are about 1

/// The last weight of the barrier. From the other down, a run that stalls is near enough for its
/// active set to be plain.
pub(crate) const LAST_WEIGHT: f64 = 1e-11;
pub(crate) const SETTLED_WEIGHT: f64 = 1e-7;

/// The bounds of a slack are moved out by this much, so that rows which leave no room between them
/// still have an interior.
pub(crate) const SLACK_ROOM: f64 = 1e-10;

/// The factorisation does not pivot, so its diagonal is kept this far from zero. Refinement then
/// removes the error that this brings.
pub(crate) const STATIC_SHIFT: f64 = 1e-9;

/// The least that is added to a Hessian which bends the wrong way, and the least share of the
/// distance to a bound that a step leaves.
pub(crate) const LEAST_SHIFT: f64 = 1e-6;

// Regrets and ψ, which are absolute

/// The gap in ψ that counts as optimal unless the user sets another, and the least that may be set.
pub(crate) const DEFAULT_GAP: f64 = 1e-6;
pub(crate) const LEAST_GAP: f64 = 1e-9;

/// A flat optimum leaves the plan loose by the square root of the gap, so that a run could end on
/// visibly other figures than the one before. A search goes on to this gap while that is cheap.
pub(crate) const POLISHED_GAP: f64 = 2e-10;

/// How far from its bound the plan of a weighted sum of regrets may be, if a cut is to pass through it.
pub(crate) const CUT_THROUGH_PLAN: f64 = 5e-8;

/// The gap on the plan nearest to acceptance, whose figures are shown to three decimals.
pub(crate) const NEAREST: f64 = 1e-4;

/// Best and worst coincide if they differ by no more than this share of their size.
pub(crate) const COINCIDENCE: f64 = 1e-7;

/// By how much a regret may pass its limit: the backends' own tolerance.
pub(crate) const REGRET_LIMIT: f64 = 5e-9;

/// By how much α may fall short of β or γ, where curves differ and no limit can stand for that.
pub(crate) const ACCEPTANCE: f64 = 5e-8;

/// No plan that is nowhere worse has a sum of regrets that is smaller by more than this.
pub(crate) const EFFICIENCY: f64 = 1e-6;

/// By how much each regret may rise on each try of the efficiency phase.
pub(crate) const EFFICIENCY_RETRIES: [f64; 3] = [0.0, 1e-10, 3e-9];

/// The same where there are functions, for the reason given at [`FUNCTION_HOLD_RETRIES`].
pub(crate) const FUNCTION_EFFICIENCY_RETRIES: [f64; 1] = [3e-9];

/// Regrets this close are the same, and a row over regrets may be broken by this much.
pub(crate) const SAME_REGRET: f64 = 1e-11;

/// A smaller pivot in the simplex over regrets would be round-off.
pub(crate) const SMALLEST_PIVOT: f64 = 1e-11;

/// A slope, or a change of slope, that is too faint for a backend to feel.
pub(crate) const FAINT_SLOPE: f64 = 1e-9;

/// Knots nearer than this make rows that a backend's tolerance blurs.
pub(crate) const NEAREST_KNOTS: f64 = 1e-6;

// Settings and analyses

/// A number that the user typed may miss a computed end by this much and still mean it.
pub(crate) const TYPED: f64 = 1e-9;

/// An exponential curve with a smaller `d` is straight: its formula would divide round-off by round-off.
pub(crate) const STRAIGHT: f64 = 1e-8;

/// In a sweep, values of a variable that are this close are one plan.
pub(crate) const SAME_PLAN: f64 = 1e-7;

/// Distances from the ideal that are this close print alike, so neither is marked the better.
pub(crate) const SAME_DISTANCE: f64 = 5e-4;

/// The noise in a point of a front, from the simplex and from a search over products.
pub(crate) const FRONT_NOISE: f64 = 1e-11;
pub(crate) const NONLINEAR_FRONT_NOISE: f64 = 1e-7;

/// A grid of values finer than this, against the largest coefficient, is finer than a solver sees.
pub(crate) const FINEST_GRID: f64 = 1e-7;

/// Sampled points that are closer than this share of the front's extent are one point.
pub(crate) const SAME_POINT: f64 = 1e-4;

/// The gap of the search behind the remark on max-min, whose figure is shown in whole percent.
pub(crate) const MAX_MIN_GAP: f64 = 1e-3;

/// Steering rounds a demand to about this share of the gain that it asks for, so that it reads well.
pub(crate) const DEMAND_ROUNDING: f64 = 1e-4;

/// Less than this share of the way to a goal's best is no improvement: rounding what is kept gives as much.
pub(crate) const LEAST_REACH: f64 = 1e-4;
