package io.evenkeel.protocol.internal.routing;

import com.fasterxml.jackson.annotation.JsonFormat;
import io.evenkeel.protocol.internal.key.Key;

/** A key that lives away from its home. */
@JsonFormat(shape = JsonFormat.Shape.ARRAY)
public record TableEntry(Key key, int task) {}
