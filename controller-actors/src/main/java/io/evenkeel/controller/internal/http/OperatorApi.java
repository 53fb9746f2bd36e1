package io.evenkeel.controller.internal.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.Done;
import akka.http.javadsl.model.HttpResponse;
import akka.pattern.StatusReply;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import io.evenkeel.controller.internal.cluster.Controller;
import io.evenkeel.controller.internal.cluster.Controller.Listed;
import io.evenkeel.controller.internal.coordinator.KeyLocations;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.controller.internal.journal.MigrationRecord;
import io.evenkeel.controller.internal.planning.Preview;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The endpoints about topologies and their operators. */
final class OperatorApi {
  private static final String TOPOLOGIES = "/api/v1/topologies";
  private static final String OPERATOR = TOPOLOGIES + "/{topology}/operators/{operator}";
  private static final int NAMES_IN_A_REFUSAL = 20;

  private final ClusterActors actors;
  private final NodeProblems problems;

  OperatorApi(ClusterActors actors, NodeProblems problems) {
    this.actors = actors;
    this.problems = problems;
  }

  List<ApiEndpoint> endpoints() {
    return List.of(
        ApiEndpoint.of("GET", TOPOLOGIES, call -> ok(actors.overview().thenApply(this::all))),
        ApiEndpoint.of("GET", TOPOLOGIES + "/{topology}", this::topology),
        view("", operator -> operator),
        view("/load", operator -> ApiViews.Load.of(operator.status())),
        view("/hot-keys", operator -> new ApiViews.HotKeys(operator.status().traffic().hotKeys())),
        view("/settings", operator -> ApiViews.Settings.of(operator.status().settings())),
        about("GET", "/series", (call, known) -> ok(actors.series(idOf(known)))),
        about("GET", "/key", this::locate).taking("key", "type"),
        about("GET", "/table", this::table).taking("offset", "limit"),
        about("GET", "/migrations", this::migrations),
        about("POST", "/rebalance", this::rebalance),
        about("POST", "/scale", this::scale),
        about("POST", "/split", this::split),
        about("POST", "/join", this::join),
        about("POST", "/cancel", this::cancel),
        about("PATCH", "/settings", this::retune));
  }

  private ApiEndpoint view(String path, Function<ApiViews.Operator, Object> part) {
    return about("GET", path, (call, known) -> ok(current(known).thenApply(part)));
  }

  private ApiEndpoint about(
      String method,
      String path,
      BiFunction<ApiCall, Listed, CompletionStage<HttpResponse>> handler) {
    return ApiEndpoint.of(
        method,
        OPERATOR + path,
        call -> actors.overview().thenCompose(known -> handler.apply(call, find(call, known))));
  }

  /** Without the journal a coordinator may be gone at any moment, so its last word must do. */
  private CompletionStage<ApiViews.Operator> current(Listed known) {
    return known.connected() && problems.journal().problem().isEmpty()
        ? actors
            .status(idOf(known))
            .thenApply(status -> ApiViews.Operator.of(new Listed(status, true, false, 0), problems))
        : completedFuture(ApiViews.Operator.of(known, problems));
  }

  private CompletionStage<HttpResponse> topology(ApiCall call) {
    String name = call.segment("topology");
    return ok(
        actors
            .overview()
            .thenApply(
                known ->
                    all(known).topologies().stream()
                        .filter(topology -> topology.name().equals(name))
                        .findFirst()
                        .orElseThrow(() -> unknown("topology '" + name + "'", known))));
  }

  private CompletionStage<HttpResponse> locate(ApiCall call, Listed known) {
    String text =
        call.parameter("key").orElseThrow(() -> new ApiException(400, "give the key as ?key=TEXT"));
    return ok(actors.locate(answering(known), keyOf(text, call.parameter("type").orElse(null))));
  }

  private CompletionStage<HttpResponse> table(ApiCall call, Listed known) {
    int offset = call.number("offset", 0, 0, Integer.MAX_VALUE);
    int limit = call.number("limit", KeyLocations.MAX_PAGE, 1, KeyLocations.MAX_PAGE);
    return ok(actors.table(answering(known), offset, limit));
  }

  private CompletionStage<HttpResponse> migrations(ApiCall call, Listed known) {
    return ok(actors.history(answering(known)).thenApply(OperatorApi::newestFirst));
  }

  private CompletionStage<HttpResponse> rebalance(ApiCall call, Listed known) {
    OperatorId id = reachable(known);
    if (!JsonBodies.body(call.body(), ApiViews.Rebalance.class).dryRun()) {
      return accepted(actors.rebalance(writable(known)), known);
    }
    return ok(actors.previewRebalance(id).exceptionally(OperatorApi::notYet));
  }

  private CompletionStage<HttpResponse> scale(ApiCall call, Listed known) {
    ApiViews.Scale wish = JsonBodies.body(call.body(), ApiViews.Scale.class);
    int tasks =
        Optional.ofNullable(wish.tasks())
            .orElseThrow(
                () -> new ApiException(400, "give the number of tasks, as in {\"tasks\": 20}"));
    OperatorId id = reachable(known);
    return wish.dryRun()
        ? ok(actors.previewScale(id, tasks))
        : accepted(actors.scale(writable(known), tasks), known);
  }

  private CompletionStage<HttpResponse> split(ApiCall call, Listed known) {
    ApiViews.SplitKey wish = JsonBodies.body(call.body(), ApiViews.SplitKey.class);
    Key key = keyOf(wish.key(), wish.type());
    List<Integer> tasks =
        Stream.ofNullable(wish.tasks())
            .flatMap(List::stream)
            .filter(Objects::nonNull)
            .distinct()
            .toList();
    if (tasks.size() < 2 || !tasks.equals(wish.tasks())) {
      throw new ApiException(400, "give two or more different tasks, as in \"tasks\": [0, 3]");
    }
    reachable(known);
    return accepted(actors.split(writable(known), key, tasks), known);
  }

  private CompletionStage<HttpResponse> join(ApiCall call, Listed known) {
    ApiViews.JoinKey wish = JsonBodies.body(call.body(), ApiViews.JoinKey.class);
    Key key = keyOf(wish.key(), wish.type());
    reachable(known);
    return accepted(actors.split(writable(known), key, List.of()), known);
  }

  private static Key keyOf(@Nullable String text, @Nullable String type) {
    if (text == null) {
      throw new ApiException(400, "give the key, as in \"key\": \"TEXT\"");
    }
    return (type == null ? KeyType.STRING : KeyType.named(type)).read(text);
  }

  private CompletionStage<HttpResponse> cancel(ApiCall call, Listed known) {
    JsonBodies.body(call.body(), ApiViews.Cancel.class);
    return accepted(actors.cancel(writable(known)), known);
  }

  private CompletionStage<HttpResponse> retune(ApiCall call, Listed known) {
    LiveSettings.Change change = JsonBodies.body(call.body(), LiveSettings.Change.class);
    try {
      // The coordinator would refuse it too, but could not say that the request is at fault.
      known.status().settings().with(change);
    } catch (IllegalArgumentException e) {
      throw new ApiException(400, String.valueOf(e.getMessage()));
    }
    return ok(
        actors
            .retune(writable(known), change)
            .thenCompose(done -> actors.status(idOf(known)))
            .thenApply(status -> ApiViews.Settings.of(status.settings())));
  }

  private CompletionStage<HttpResponse> accepted(CompletionStage<Done> wish, Listed known) {
    return wish.thenCompose(done -> current(known)).thenApply(now -> JsonBodies.response(202, now));
  }

  /** A preview of a rebalance is refused only for want of reports, which will come. */
  private static Preview notYet(Throwable failure) {
    Throwable cause = ApiRouter.unwrapped(failure);
    throw cause instanceof StatusReply.ErrorMessage
        ? new ApiException(503, String.valueOf(cause.getMessage()))
        : new CompletionException(cause);
  }

  private static CompletionStage<HttpResponse> ok(CompletionStage<?> body) {
    return body.thenApply(ready -> JsonBodies.response(200, ready));
  }

  private static ApiViews.Migrations newestFirst(List<MigrationRecord> history) {
    List<ApiViews.Migration> all =
        new ArrayList<>(history.stream().map(ApiViews.Migration::of).toList());
    Collections.reverse(all);
    return new ApiViews.Migrations(all);
  }

  private ApiViews.Topologies all(Controller.Operators known) {
    Map<String, List<ApiViews.Operator>> byTopology = new TreeMap<>();
    for (Listed listed : known.operators()) {
      OperatorStatus status = listed.status();
      byTopology
          .computeIfAbsent(status.id().topology(), name -> new ArrayList<>())
          .add(ApiViews.Operator.of(listed, problems));
    }
    return new ApiViews.Topologies(
        byTopology.entrySet().stream()
            .map(entry -> new ApiViews.Topology(entry.getKey(), entry.getValue()))
            .toList(),
        known.unlisted(),
        problems.all(known.unlisted()));
  }

  private Listed find(ApiCall call, Controller.Operators known) {
    String topology = call.segment("topology");
    String operator = call.segment("operator");
    return known.operators().stream()
        .filter(one -> idOf(one).topology().equals(topology))
        .filter(one -> idOf(one).operator().equals(operator))
        .findFirst()
        .orElseThrow(() -> unknown("operator '" + topology + "/" + operator + "'", known));
  }

  private ApiException unknown(String what, Controller.Operators overview) {
    List<Listed> known = overview.operators();
    if (overview.unlisted() > 0) {
      return new ApiException(
          404,
          what + " is not listed, but may be one whose workers wait: " + problems.whyStalled());
    } else if (known.isEmpty()) {
      return new ApiException(404, "there is no " + what + ": no topology is connected");
    }
    int more = known.size() - NAMES_IN_A_REFUSAL;
    return new ApiException(
        404,
        known.stream()
            .limit(NAMES_IN_A_REFUSAL)
            .map(one -> idOf(one).toString())
            .collect(
                Collectors.joining(
                    ", ",
                    "there is no " + what + "; the controller knows ",
                    more > 0 ? " and " + more + " more" : "")));
  }

  /** For a question, which a stalled coordinator would leave to time out. */
  private OperatorId answering(Listed known) {
    if (known.stalled()) {
      throw new ApiException(503, idOf(known) + " is stalled: " + problems.whyStalled());
    }
    return idOf(known);
  }

  private OperatorId writable(Listed known) {
    problems.requireJournal();
    return answering(known);
  }

  private OperatorId reachable(Listed known) {
    if (!known.running()) {
      throw new ApiException(503, "no worker of " + idOf(known) + " is connected");
    }
    return answering(known);
  }

  private static OperatorId idOf(Listed known) {
    return known.status().id();
  }
}
