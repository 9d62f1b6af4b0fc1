/** A cell that neither divides nor dies, unless `phenotype` says so. */
export function definition(name: string, id: number, phenotype = ""): string {
  const still = `<cycle code="5"><phase_transition_rates><rate start_index="0">0</rate></phase_transition_rates></cycle>
    <death><model code="100"><death_rate>0</death_rate></model></death>`;
  return `<cell_definition name="${name}" ID="${id}"><phenotype>${still}${phenotype}</phenotype></cell_definition>`;
}

/** PhysiCell's settings for 100 minutes in a plane, with one substrate at 5 that stays where it is. */
export function project(definitions: string[]): string {
  const axes = ["x", "y"].map(
    (axis) => `<${axis}_min>-400</${axis}_min><${axis}_max>400</${axis}_max><d${axis}>100</d${axis}>`,
  );
  const file = (name: string) => `<folder>.</folder><filename>${name}</filename>`;
  return `<PhysiCell_settings>
<domain>${axes.join("")}<dz>20</dz><use_2D>true</use_2D></domain>
<overall><max_time>100</max_time></overall>
<microenvironment_setup><variable name="my drug"><initial_condition>5</initial_condition></variable></microenvironment_setup>
<cell_definitions>${definitions.join("\n")}</cell_definitions>
<initial_conditions><cell_positions enabled="true">${file("cells.csv")}</cell_positions></initial_conditions>
<cell_rules><rulesets><ruleset enabled="true">${file("rules.csv")}</ruleset></rulesets></cell_rules>
</PhysiCell_settings>`;
}
