package io.evenkeel.protocol.internal.routing;

import com.fasterxml.jackson.annotation.JsonFormat;

/**
 * One try at leaving an epoch. Numbers only grow, across epochs and coordinators, so a late message
 * never passes for a current one.
 */
@JsonFormat(shape = JsonFormat.Shape.ARRAY)
public record Attempt(long epoch, long number) {}
