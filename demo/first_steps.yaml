title: First steps
path: first-steps
cards:
  - type: markdown
    title: Set up Heat Horizon
    content: |
      The house, its weather and its prices are simulated, and the recorder holds their past.

      1. [Add the integration](/config/integrations/dashboard/add?domain=heat_horizon), and check what it has found. Any grid operator will do.
      2. Reload the page, so that the browser gets the card.
      3. Come back to this dashboard and open [Heating](/lovelace/heating), which works from then on.
