/**
 * The estimate of the next load. Each key keeps a {@code KeyUsage}, each task's {@code
 * LoadEstimator} updates those and fills its report, and an {@code OperatorForecast} draws on the
 * reports of all tasks. Lengths of time are in the user's intervals, and rates are per interval.
 */
@NullMarked
package io.evenkeel.protocol.internal.forecast;

import org.jspecify.annotations.NullMarked;
