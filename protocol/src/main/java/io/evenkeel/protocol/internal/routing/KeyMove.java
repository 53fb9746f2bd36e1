package io.evenkeel.protocol.internal.routing;

import com.fasterxml.jackson.annotation.JsonFormat;
import io.evenkeel.protocol.internal.key.Key;

/** Puts a key on a task. With {@code from == to} it keeps the key in place as its bucket leaves. */
@JsonFormat(shape = JsonFormat.Shape.ARRAY)
public record KeyMove(Key key, int from, int to) {}
