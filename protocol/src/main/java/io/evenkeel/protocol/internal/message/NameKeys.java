package io.evenkeel.protocol.internal.message;

import io.evenkeel.protocol.internal.stats.KeyVector;
import java.util.List;

/** Asks a task which keys stand behind the vectors that a plan moves from it. */
public record NameKeys(long request, int task, long interval, long round, List<KeyVector> vectors)
    implements ToWorker, Instruction {}
