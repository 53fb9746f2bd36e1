package io.evenkeel.protocol.internal.stats;

import com.fasterxml.jackson.annotation.JsonFormat;
import io.evenkeel.protocol.internal.key.Key;

/** A key by name, with its expected cost and the size of its state. */
@JsonFormat(shape = JsonFormat.Shape.ARRAY)
public record KeyLoad(Key key, int bucket, int home, double cost, double state) {}
