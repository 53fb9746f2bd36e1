package io.evenkeel.sim.internal.snapshot;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A plan judged on the keys' true costs: the fields of {@code plan --json}.
 *
 * @param floor the lowest imbalance that the heaviest key allows
 * @param vectors what the planner saw: the vectors, and one for each named key
 * @param estimateError the largest gap between a task's planned and true load, over the mean load
 * @param sigma the best threshold, for Readj alone
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record PlanScore(
    String algorithm,
    int keys,
    int tasks,
    double imbalanceBefore,
    double imbalance,
    boolean balanced,
    double floor,
    List<String> tooHot,
    int movedKeys,
    int movedBuckets,
    double movedState,
    double totalState,
    double lowerBound,
    int tableSize,
    boolean tableFits,
    int vectors,
    double estimateError,
    double planMillis,
    @Nullable Double sigma) {}
