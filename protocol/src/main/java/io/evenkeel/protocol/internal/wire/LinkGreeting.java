package io.evenkeel.protocol.internal.wire;

import org.jspecify.annotations.Nullable;

/**
 * The first message on a link, each way. {@link Frame}s follow.
 *
 * @param refusal from the controller: why it will not serve this worker
 */
public record LinkGreeting(int version, @Nullable String refusal) {}
