package io.evenkeel.protocol.internal.message;

/** Relayed to the workers that can wake an idle bolt: the Storm task with this id has mail. */
public record WakeTask(int stormTask) implements ToCoordinator, ToWorker {}
