package io.evenkeel.protocol.internal.stats;

import com.fasterxml.jackson.annotation.JsonFormat;

/**
 * The paper's six-field vector (d', d, d^h, v_c, v_S, #): {@code count} alike keys that are on
 * {@code task} and go to {@code next}. Cost and state are per key.
 */
@JsonFormat(shape = JsonFormat.Shape.ARRAY)
public record KeyVector(int next, int task, int home, double cost, double state, int count) {}
