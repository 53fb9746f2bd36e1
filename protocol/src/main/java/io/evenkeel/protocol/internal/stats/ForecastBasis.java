package io.evenkeel.protocol.internal.stats;

import java.util.List;

/**
 * What a report's costs rest on. They include each key's <i>jump</i>: the part of its last period
 * that was too far from its average to be chance, and that no later period has borne out yet.
 *
 * @param uncertainty how far the task's expected load may be from the true one, squared
 * @param lag the last period's load less the expected, if that is more than chance
 * @param jumped the sum of the squares of the keys' jumps
 * @param tested the same for earlier jumps, of which older ones count less
 * @param lasted the part of that which the following period bore out; more than all of it if jumps
 *     went on
 * @param typicalCost the mean over the task's keys of what a tuple costs; 0 if none was measured
 * @param keyError by what share that mean may be off because the task has these keys and not others
 * @param timingError by what share it may be off because the machine's speed wanders
 * @param namedJumps the jumps of the first named keys
 * @param otherJumps the sum of all other keys' jumps
 */
public record ForecastBasis(
    double uncertainty,
    double lag,
    double jumped,
    double tested,
    double lasted,
    double typicalCost,
    double keyError,
    double timingError,
    List<Float> namedJumps,
    double otherJumps) {

  ForecastBasis withJumps(List<Float> named, double others) {
    return new ForecastBasis(
        uncertainty,
        lag,
        jumped,
        tested,
        lasted,
        typicalCost,
        keyError,
        timingError,
        named,
        others);
  }
}
