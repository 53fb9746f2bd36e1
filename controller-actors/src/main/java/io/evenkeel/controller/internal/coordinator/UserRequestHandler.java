package io.evenkeel.controller.internal.coordinator;

import akka.Done;
import akka.pattern.StatusReply;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand.UserRequest;
import io.evenkeel.controller.internal.journal.CoordinatorState;
import io.evenkeel.controller.internal.journal.DesiredState;
import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.controller.internal.planning.MigrationScheduler;
import io.evenkeel.controller.internal.planning.PlannedBatch;
import io.evenkeel.controller.internal.planning.Preview;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.split.SplitPolicy;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.protocol.internal.stats.LoadReport;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Answers users' requests to a coordinator in office. A wish is journalled before its answer. */
final class UserRequestHandler {

  private final CoordinatorTerm term;
  private final CoordinatorState state;
  private final MigrationScheduler scheduler;

  /** A request that is not granted, with the cause and the remedy. */
  private static final class Refusal extends RuntimeException {
    Refusal(String message) {
      super(message);
    }
  }

  UserRequestHandler(CoordinatorTerm term, CoordinatorState state) {
    this.term = term;
    this.state = state;
    this.scheduler = term.scheduler();
  }

  static <T> void refuse(UserRequest<T> request, String cause) {
    request.replyTo().tell(StatusReply.error(cause));
  }

  JournalEffect answer(UserRequest<?> request) {
    try {
      return dispatch(request);
    } catch (Refusal | IllegalArgumentException e) {
      refuse(request, String.valueOf(e.getMessage()));
      return JournalEffect.NOTHING;
    }
  }

  private JournalEffect dispatch(UserRequest<?> request) {
    if (request instanceof CoordinatorCommand.GetStatus query) {
      return reply(query, term.status(state));
    } else if (request instanceof CoordinatorCommand.GetHistory query) {
      return reply(query, new CoordinatorCommand.Past(state.history().latest()));
    } else if (request instanceof CoordinatorCommand.GetTable query) {
      return reply(query, KeyLocations.page(state.routing(), query.offset(), query.limit()));
    } else if (request instanceof CoordinatorCommand.Locate query) {
      return reply(query, KeyLocations.of(query.key(), state.routing()));
    } else if (request instanceof CoordinatorCommand.PreviewRebalance query) {
      return onPreviewRebalance(query);
    } else if (request instanceof CoordinatorCommand.PreviewScale query) {
      Plan plan = scheduler.scalingPlan(state, scaleTo(query.tasks()));
      return reply(query, Preview.of(plan, scheduler.rounds().reports(state.routing())));
    } else if (request instanceof CoordinatorCommand.Rebalance wish) {
      requireMoving();
      scheduler.force();
      return started(wish);
    } else if (request instanceof CoordinatorCommand.Move wish) {
      return onMove(wish);
    } else if (request instanceof CoordinatorCommand.SplitKey wish) {
      return onSplit(wish);
    } else if (request instanceof CoordinatorCommand.Scale wish) {
      return onScale(wish);
    } else if (request instanceof CoordinatorCommand.Retune wish) {
      return onRetune(wish);
    }
    return stop((CoordinatorCommand.Cancel) request, state.wishes().tuning(), "it was cancelled");
  }

  private JournalEffect onPreviewRebalance(CoordinatorCommand.PreviewRebalance query) {
    List<LoadReport> reports =
        scheduler
            .rounds()
            .current(state.routing())
            .orElseThrow(
                () ->
                    new Refusal(
                        "not every task has reported under the current routing yet; try again"
                            + " after the next interval"));
    scheduler.preview(reports, state, preview -> reply(query, preview));
    return JournalEffect.NOTHING;
  }

  private JournalEffect onMove(CoordinatorCommand.Move wish) {
    scheduler.enqueue(List.of(batchOf(wish.places())));
    return started(wish);
  }

  private PlannedBatch batchOf(List<TableEntry> places) {
    requireActive(places.stream().map(TableEntry::task).toList());
    Map<Key, KeyMove> moves = new LinkedHashMap<>();
    for (TableEntry place : places) {
      int from = state.routing().taskOf(place.key());
      moves.put(place.key(), new KeyMove(place.key(), from, place.task()));
    }
    return PlannedBatch.of(List.copyOf(moves.values()));
  }

  private JournalEffect onSplit(CoordinatorCommand.SplitKey wish) {
    List<Integer> tasks = wish.tasks();
    if (!state.spec().settings().mergeable()) {
      throw new Refusal(
          state.spec().id()
              + " cannot merge a key's states, so its keys stay whole; let its bolt extend"
              + " MergeableBolt, or give it a merge function");
    } else if (tasks.size() == 1 || Set.copyOf(tasks).size() < tasks.size()) {
      throw new Refusal("a key is split over two or more different tasks");
    }
    requireActive(tasks);
    Routing routing = state.routing();
    if (!tasks.isEmpty()
        && routing.partsOf(wish.key()).isEmpty()
        && routing.splits().size() >= SplitPolicy.MOST_KEYS) {
      throw new Refusal(
          "%s has %d split keys, which is the limit; join one first"
              .formatted(state.spec().id(), SplitPolicy.MOST_KEYS));
    }
    scheduler.enqueue(
        List.of(batchOf(wish.places()).splitting(List.of(Split.even(wish.key(), tasks)))));
    return started(wish);
  }

  /** For a batch that a user chose. */
  private void requireActive(List<Integer> tasks) {
    requireMoving();
    if (state.wishes().scale() != null) {
      throw new Refusal(state.spec().id() + " is scaling; try again when that is done");
    }
    for (int task : tasks) {
      if (task < 0 || task >= state.routing().tasks()) {
        throw new Refusal(state.spec().id() + " has no active task " + task);
      }
    }
  }

  private JournalEffect onScale(CoordinatorCommand.Scale wish) {
    DesiredState.Scale scale = scaleTo(wish.tasks());
    requireMoving();
    if (state.wishes().scale() == null && wish.tasks() == state.routing().tasks()) {
      return reply(wish, Done.done());
    }
    return granted(wish, List.of(new JournalEvent.Wished(state.wishes().with(scale))));
  }

  private JournalEffect onRetune(CoordinatorCommand.Retune wish) {
    LiveSettings tuning = state.wishes().tuning().with(wish.change());
    return tuning.mode() == LiveSettings.Mode.OBSERVE
        ? stop(wish, tuning, "the operator was set to observe only")
        : granted(
            wish,
            List.of(new JournalEvent.Wished(new DesiredState(tuning, state.wishes().scale()))));
  }

  /** Ends whatever is under way, and goes on with these settings. */
  private JournalEffect stop(UserRequest<Done> wish, LiveSettings tuning, String cause) {
    scheduler.cancel();
    JournalEffect wished =
        granted(wish, List.of(new JournalEvent.Wished(new DesiredState(tuning, null))));
    if (state.open() == null || !term.migrations().running()) {
      return wished;
    }
    JournalEffect aborted = term.migrations().abort(state, cause);
    return new JournalEffect(
        Stream.concat(aborted.events().stream(), wished.events().stream()).toList(),
        aborted.then().andThen(wished.then()));
  }

  private DesiredState.Scale scaleTo(int tasks) {
    OperatorSpec spec = state.spec();
    if (tasks < 1) {
      throw new Refusal(
          spec.id() + " needs at least 1 active task; to stop it, deactivate or kill its topology");
    } else if (tasks > spec.tasks()) {
      throw new Refusal(
          "%s has only %d tasks, standby ones included; for %d, submit it with more parallelism"
              .formatted(spec.id(), spec.tasks(), tasks));
    }
    return state.wishes().scaleTo(tasks, state.routing().tasks());
  }

  private void requireMoving() {
    if (state.wishes().tuning().mode() == LiveSettings.Mode.OBSERVE) {
      throw new Refusal(
          state.spec().id() + " is only being observed; set its mode to manual or automatic first");
    }
  }

  private JournalEffect granted(UserRequest<Done> wish, List<JournalEvent> events) {
    return new JournalEffect(
        events,
        after -> {
          wish.replyTo().tell(StatusReply.ack());
          term.advanceSoon();
        });
  }

  private JournalEffect started(UserRequest<Done> wish) {
    wish.replyTo().tell(StatusReply.ack());
    return term.advance(state);
  }

  private static <T> JournalEffect reply(UserRequest<T> request, T answer) {
    request.replyTo().tell(StatusReply.success(answer));
    return JournalEffect.NOTHING;
  }
}
