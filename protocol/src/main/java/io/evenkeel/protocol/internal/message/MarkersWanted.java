package io.evenkeel.protocol.internal.message;

/** A task lacks a sender's {@link SwitchMarker}. The coordinator passes this on to all senders. */
public record MarkersWanted(int task) implements ToCoordinator, ToWorker, Instruction {}
