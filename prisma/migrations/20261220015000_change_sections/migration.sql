CREATE INDEX "config_changes_section_name_time_id_idx" ON "config_changes"("section", "name", "time", "id");
