rules:
  # Bronze
  action-setup: done
  appropriate-polling: done
  brands:
    status: done
    comment: A custom integration carries its images itself, in brand/.
  common-modules: done
  config-flow: done
  config-flow-test-coverage:
    status: done
    comment: scripts/check-coverage requires every line of every flow.
  dependency-transparency: done
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: There are no conditions of its own.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: There are no triggers of its own.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: exempt
    comment: >-
      It connects to nothing. A source that is away must not keep the other rooms from being
      heated, so set-up succeeds and the first step waits for the sources.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable:
    status: done
    comment: >-
      A failed step makes the sensors unavailable. The status and the controls stay, so that the
      household can see the trouble and take over.
  integration-owner:
    status: todo
    comment: The manifest names no code owner until the project has a maintainer's account.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: It holds no credentials.
  test-coverage:
    status: done
    comment: >-
      scripts/check-coverage requires more than 95 % of each module. The engine, which would be a
      library in Home Assistant itself, is held to 98 % as a whole.

  # Gold
  devices: done
  diagnostics: done
  discovery:
    status: exempt
    comment: It uses other integrations' entities, and offers those that it finds in its form.
  discovery-update-info:
    status: exempt
    comment: There is no discovery.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: Devices are rooms, which the user adds as subentries. No pump is driven unasked.
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default:
    status: exempt
    comment: There are few entities, and none is noisy.
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: done
    comment: A room's device goes with its subentry.

  # Platinum
  async-dependency:
    status: exempt
    comment: Its requirements do no I/O. They compute, in the executor.
  inject-websession:
    status: exempt
    comment: It makes no web requests.
  strict-typing:
    status: done
    comment: >-
      mypy is strict throughout, but scipy and piqp have no py.typed. Modules that the coordinator
      imports take a plain ConfigEntry, and never read its runtime data.
