package io.evenkeel.protocol.internal.stats;

import com.fasterxml.jackson.annotation.JsonFormat;

/**
 * The sum over a task's light keys that have come in one interval only. Their load comes back under
 * other names, so moving them gains nothing, but moving their buckets does.
 *
 * @param arrived from workers that send no {@link ForecastBasis}, else 0: the sum of the squared
 *     costs of all keys, light or not, new in the last interval
 * @param vanished the same for the keys that were new in the interval before, and did not recur
 */
@JsonFormat(shape = JsonFormat.Shape.ARRAY)
public record TransientKeyLoad(
    int keys, double cost, double state, double arrived, double vanished) {
  public static final TransientKeyLoad NONE = new TransientKeyLoad(0, 0, 0, 0, 0);
}
