package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.routing.Attempt;

/** Task {@code to} has the first {@code received} chunks that task {@code from} shipped. */
public record ChunkAck(Attempt attempt, int from, int to, int received)
    implements ToCoordinator, ToWorker, Instruction {}
